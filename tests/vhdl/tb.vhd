-- Feeds each line of llr.txt to the decoder of config.ron.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;
use work.decoder_types.all;

entity tb is
end entity;

architecture bench of tb is
  signal clk, start : std_logic := '0';
  signal done       : std_logic;
  signal channel    : llr_array(0 to 15) := (others => 0);
  signal bits       : std_logic_vector(0 to 15);
  signal running    : boolean := true;
begin
  clk <= not clk after 5 ns when running;

  dut : entity work.decoder
    generic map (stages => 4, frozen => "1111111010000000", most => 63)
    port map (clk, start, channel, bits, done);

  process
    file frames  : text open read_mode is "llr.txt";
    variable row : line;
    variable llr : integer;
  begin
    while not endfile(frames) loop
      readline(frames, row);
      wait until rising_edge(clk);
      for i in channel'range loop
        read(row, llr);
        channel(i) <= llr;
      end loop;
      start <= '1';
      wait until rising_edge(clk);
      start <= '0';
      wait until rising_edge(clk) and done = '1';
    end loop;
    wait for 30 ns;
    running <= false;
    wait;
  end process;
end architecture;
