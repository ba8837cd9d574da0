-- A signal of each kind of type and in each kind of scope that a GHW file describes.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity types is
end entity;

architecture sample of types is
  type state_type is (idle, do_f, do_g);
  type word_array is array (natural range <>) of unsigned(2 downto 0);
  type flag_array is array (state_type) of boolean;
  type request_type is record
    valid : std_logic;
    words : word_array(1 downto 0);
    state : state_type;
  end record;

  signal count   : integer range -4 to 3 := -4;
  signal level   : real := 0.5;
  signal delay   : time := 1 ns;
  signal plain   : bit_vector(0 to 2);
  signal nothing : std_logic_vector(0 downto 1);
  signal weak    : std_logic_vector(8 downto 0) := "UX01ZWLH-";
  signal flags   : flag_array;
  signal request : request_type;
begin
  lanes : for lane in -1 to 0 generate
    signal own : integer := lane;
  begin
    own <= count * lane;
  end generate;

  process
  begin
    for step in 1 to 3 loop
      wait for 5 ns;
      count <= count + 2;
      level <= level * 2.0;
      delay <= delay * 1000;
      plain <= '1' & plain(0 to 1);
      weak <= weak(7 downto 0) & weak(8);
      flags(state_type'val(step - 1)) <= true;
      request <= ('1', (to_unsigned(step, 3), to_unsigned(7 - step, 3)), state_type'val(step - 1));
    end loop;
    wait;
  end process;
end architecture;

-- Ports that are connected to a slice and to a bit of a vector.
library ieee;
use ieee.std_logic_1164.all;

entity part is
  port (slice : in std_logic_vector(2 downto 0); one : in std_logic);
end entity;

architecture empty of part is
begin
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity slices is
end entity;

architecture sample of slices is
  signal whole : std_logic_vector(7 downto 0) := "0000110Z";
begin
  inner : entity work.part port map (slice => whole(3 downto 1), one => whole(0));
  whole <= "11110011" after 1 fs;
end architecture;
