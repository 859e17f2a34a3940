-- y = tanh(x) by linear interpolation between 65 points, folded by tanh(-x) = -tanh(x).
-- x has a sign, 2 integer and 9 fraction bits; y has a sign, 1 and 9. Two stages.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity tanh_linear is
  generic (FAULT : natural := 0);  -- 1: one input is wrong; 4: the sign skips a stage
  port (
    clk : in  std_logic;
    x   : in  signed(11 downto 0);
    y   : out signed(10 downto 0));
end entity;

architecture rtl of tanh_linear is
  -- round(2^12 tanh(i / 16))
  type points_t is array (0 to 64) of natural range 0 to 4095;
  constant points : points_t := (
       0,  256,  509,  759, 1003, 1240, 1468, 1686, 1893, 2088, 2272, 2443, 2602,
    2748, 2883, 3007, 3119, 3222, 3315, 3399, 3475, 3543, 3604, 3659, 3707, 3751,
    3790, 3825, 3856, 3883, 3908, 3929, 3949, 3966, 3981, 3994, 4006, 4016, 4026,
    4034, 4041, 4048, 4053, 4058, 4063, 4067, 4070, 4073, 4076, 4078, 4080, 4082,
    4084, 4085, 4086, 4088, 4089, 4089, 4090, 4091, 4091, 4092, 4092, 4093, 4093);

  signal left_1, rise_1 : unsigned(11 downto 0) := (others => '0');
  signal offset_1       : unsigned(4 downto 0)  := (others => '0');
  signal negative_1     : std_logic := '0';
begin
  process (clk)
    variable magnitude : unsigned(10 downto 0);
    variable segment   : natural range 0 to 63;
    variable sum       : unsigned(16 downto 0);
    variable result    : signed(10 downto 0);
  begin
    if rising_edge(clk) then
      if x = -2048 or (FAULT = 1 and x = 414) then
        magnitude := (others => '1');
      else
        magnitude := resize(unsigned(abs x), 11);
      end if;
      segment    := to_integer(magnitude(10 downto 5));
      left_1     <= to_unsigned(points(segment), 12);
      rise_1     <= to_unsigned(points(segment + 1), 12) - points(segment);
      offset_1   <= magnitude(4 downto 0);
      negative_1 <= x(11);

      sum    := (left_1 & "00000") + rise_1 * offset_1;
      result := signed(resize(sum(16 downto 8), 11) + sum(7 downto 7));
      if (FAULT /= 4 and negative_1 = '1') or (FAULT = 4 and x(11) = '1') then
        y <= -result;
      else
        y <= result;
      end if;
    end if;
  end process;
end architecture;
