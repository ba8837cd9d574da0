# The g at the root forgets its second chunk, which is cycle 10 of a frame.
s/wire last_chunk = /wire last_chunk = bit_index == 4 || /
