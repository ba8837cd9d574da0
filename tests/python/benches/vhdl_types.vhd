library ieee;
use ieee.std_logic_1164.all;

-- Signals of each type, which are 1 for the 16 cycles of preset fig3-p2, and else 0.
entity vhdl_types is
  port (clk : in std_logic);
end entity;

architecture rtl of vhdl_types is
  type state_t is (idle, run);
  signal count     : integer := 0;
  signal busy      : boolean;
  signal number    : integer := 0;
  signal negated   : integer := 0;
  signal state     : state_t;
  -- Here the 1 is in the leftmost bit. GHDL gives an integer this same range.
  signal ascending : std_logic_vector(0 to 31);
begin
  count     <= count + 1 when rising_edge(clk);
  busy      <= count >= 3 and count < 19;
  number    <= 1 when busy else 0;
  negated   <= -1 when busy else 0;
  state     <= run when busy else idle;
  ascending <= x"80000000" when busy else x"00000000";
end architecture;
