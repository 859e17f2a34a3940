# Writes FILES into the C++ source OUTPUT, as the function ACCESSOR. Run by expcert_embed.

set(rows "")
set(names "")
foreach(file IN LISTS FILES)
  get_filename_component(name "${file}" NAME)
  list(FIND names "${name}" earlier)
  if(NOT earlier EQUAL -1)
    message(FATAL_ERROR "Two embedded files are named ${name}")
  endif()
  list(APPEND names "${name}")
  file(READ "${file}" text)
  string(APPEND rows "      {\"${name}\", R\"expcert_file(${text})expcert_file\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"reference/support/resource.hpp\"
namespace expcert {
const Resources& ${ACCESSOR}() {
  static const Resources files{
${rows}  };
  return files;
}
}
")
