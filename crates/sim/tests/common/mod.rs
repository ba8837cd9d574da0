//! The batch decoder against the stepped machine.

use sim::ber::Isa;
use sim::files::LlrScale;
use sim::{Decoder, Design, FrameResult, Llrs, Numbers, RandomFrames};

fn digits(bits: impl Iterator<Item = u8>) -> String {
    bits.map(|bit| char::from(b'0' + bit)).collect()
}

/// `stepped` is what the machine made of these frames.
pub fn assert_decoder_agrees(
    design: &Design,
    frames: RandomFrames,
    stepped: &[FrameResult],
    config: &str,
) {
    let sent = sim::Frames::Random(frames).in_memory(design).unwrap();
    let mut llrs = Llrs::new(Numbers::F64(&sent.llrs));
    llrs.scale = design.fixed_point().map(|_| LlrScale::Quantised);
    for isa in Isa::available() {
        let decoder = Decoder::with_isa(design, isa).unwrap();
        let mut bits = vec![9; stepped.len() * decoder.frame_bits()];
        let decoded = decoder.decode(llrs, &mut bits, Some(2)).unwrap();
        let places = decoder.payload_places().unwrap();
        assert!(decoded.notes.is_empty(), "{config}");
        for (index, bits) in bits.chunks(decoder.frame_bits()).enumerate() {
            let expected = &stepped[index];
            let crc_passed = decoded.crc_passed.as_ref().map(|passed| passed[index]);
            assert_eq!(
                digits(bits.iter().copied()),
                expected.bits,
                "{isa:?} {config}"
            );
            assert_eq!(
                digits(places.iter().map(|&place| bits[place])),
                expected.payload,
                "{config}"
            );
            assert_eq!(crc_passed, expected.crc_passed, "{isa:?} {config}");
            assert_eq!(
                decoded.cycles.as_ref().unwrap()[index],
                expected.cycles,
                "{isa:?} {config}"
            );
        }
    }
}
