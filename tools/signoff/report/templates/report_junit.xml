<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="expcert signoff" tests="{{tests}}" failures="{{failures}}" errors="{{errors}}" skipped="{{skipped}}">
{{#suites}}  <testsuite name="{{name}}" tests="{{tests}}" failures="{{failures}}" errors="{{errors}}" skipped="{{skipped}}" timestamp="{{timestamp}}">
{{#cases}}    <testcase classname="{{name}}" name="{{id}}">
{{#element}}      <{{.}} message="{{result}}: {{detail}}"/>
{{/element}}      <system-out>{{statement}}: {{result}} ({{method}}); {{detail}}</system-out>
    </testcase>
{{/cases}}  </testsuite>
{{/suites}}</testsuites>
