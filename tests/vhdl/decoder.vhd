-- A tree SC decoder with a PE for every LLR of a stage, which takes 2N - 2 cycles. It is written with
-- the types that make VHDL dumps differ from Verilog's: an enumeration, a boolean and integers.
package decoder_types is
  type llr_array is array (natural range <>) of integer;
  type state_type is (idle, do_f, do_g, finished);
end package;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.decoder_types.all;

entity decoder is
  generic (
    stages : positive;
    frozen : std_logic_vector;  -- u0 first
    most   : positive           -- the greatest LLR
  );
  port (
    clk, start : in  std_logic;
    channel    : in  llr_array(0 to 2 ** stages - 1);
    bits       : out std_logic_vector(0 to 2 ** stages - 1);
    done       : out std_logic
  );
end entity;

architecture rtl of decoder is
  constant length : positive := 2 ** stages;

  signal state     : state_type := idle;
  signal busy      : boolean;
  signal stage     : integer := -1;  -- negative between frames
  signal bit_index : natural := 0;
  -- GHDL 2 writes only the lowest bit of an integer to an FST.
  signal stage_bits : signed(7 downto 0);

  function f(a, b : integer) return integer is
  begin
    if (a < 0) = (b < 0) then
      return minimum(abs a, abs b);
    end if;
    return -minimum(abs a, abs b);
  end function;

  function g(a, b : integer; sum : std_logic) return integer is
  begin
    if sum = '1' then
      return maximum(-most, minimum(most, b - a));
    end if;
    return maximum(-most, minimum(most, b + a));
  end function;

  function trailing_zeros(number : positive) return natural is
  begin
    if number mod 2 = 1 then
      return 0;
    end if;
    return 1 + trailing_zeros(number / 2);
  end function;
begin
  busy <= state = do_f or state = do_g;
  stage_bits <= to_signed(stage, stage_bits'length);
  done <= '1' when state = finished else '0';

  process (clk)
    variable llrs : llr_array(1 to 2 * length - 1);  -- stage s starts at 2^s
    variable sums : std_logic_vector(0 to length - 1);
    variable size : positive;
    variable left : natural;

    procedure compute is
    begin
      size := 2 ** stage;
      for i in 0 to size - 1 loop
        if state = do_f then
          llrs(size + i) := f(llrs(2 * size + i), llrs(3 * size + i));
        else
          llrs(size + i) := g(llrs(2 * size + i), llrs(3 * size + i), sums(bit_index - size + i));
        end if;
      end loop;
    end procedure;

    procedure decide is
    begin
      sums(bit_index) := '1' when llrs(1) < 0 and frozen(bit_index) = '0' else '0';
      bits(bit_index) <= sums(bit_index);
      for level in 0 to trailing_zeros(bit_index + 1) - 1 loop
        size := 2 ** level;
        left := bit_index + 1 - 2 * size;
        for i in left to left + size - 1 loop
          sums(i) := sums(i) xor sums(i + size);
        end loop;
      end loop;
    end procedure;
  begin
    if rising_edge(clk) then
      if not busy then
        state <= idle;
        if start = '1' then
          llrs(length to 2 * length - 1) := channel;
          state     <= do_f;
          stage     <= stages - 1;
          bit_index <= 0;
        end if;
      elsif stage > 0 then
        compute;
        state <= do_f;
        stage <= stage - 1;
      elsif bit_index < length - 1 then
        compute;
        decide;
        state     <= do_g;
        stage     <= trailing_zeros(bit_index + 1);
        bit_index <= bit_index + 1;
      else
        compute;
        decide;
        state <= finished;
        stage <= -1;
      end if;
    end if;
  end process;
end architecture;
