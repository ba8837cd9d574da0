//! A design, as an encoder and a bit-true decoder.

use std::ffi::{c_char, c_int, c_longlong, c_uchar};
use std::sync::OnceLock;

use files::{bail, quoted};
use sim::files::LlrFile;
use sim::{Decoded, Decoder, Design, Llrs, Report, Source};

use crate::handles::Handles;
use crate::llrs::in_form;
use crate::pointers::{Room, items, text};
use crate::status::{Result, guarded};

/// In place of a result that the design does not have.
pub const POLARSIM_NONE: c_int = -1;

pub(crate) static DESIGNS: Handles<Opened> = Handles::new("design");

/// The design behind a handle, and its decoder, which is built on first use.
pub(crate) struct Opened {
    pub(crate) design: Design,
    decoder: OnceLock<sim::Result<Decoder>>,
}

impl Opened {
    fn new(config: &str, settings: &str) -> Result<Self> {
        let mut source = Source::open(config)?;
        for setting in settings.split(';').filter(|part| !part.trim().is_empty()) {
            let Some((path, value)) = setting.split_once('=') else {
                bail!(
                    "{} sets nothing; write PATH=VALUE, as in pe.count=16; scheduler=Ssc",
                    quoted(setting)
                );
            };
            source.set(path, value)?;
        }
        Ok(Self {
            design: source.design()?,
            decoder: OnceLock::new(),
        })
    }

    fn number(&self, name: &str) -> Result<u64> {
        let design = &self.design;
        Ok(match name {
            "length" => design.length().get(),
            "pes" => design.pes(),
            "llrs" => design.sizes()?.llrs,
            "payload_bits" => design.sizes()?.payload_bits,
            "information_bits" => design.sizes()?.information_bits,
            "transmitted_bits" => design.sizes()?.transmitted_bits,
            "cycles" => Report::new(design)?.cycles.decode,
            _ => bail!(
                "a design has no {}; ask for length, pes, llrs, payload_bits, information_bits, transmitted_bits or cycles",
                quoted(name)
            ),
        })
    }

    fn decoder(&self) -> Result<&Decoder> {
        let built = self.decoder.get_or_init(|| Decoder::new(&self.design));
        Ok(built.as_ref().map_err(Clone::clone)?)
    }

    pub(crate) fn decode(&self, llrs: Llrs) -> Result<(Vec<u8>, Decoded)> {
        let decoder = self.decoder()?;
        let mut bits = vec![0; llrs.frames(&self.design)? * decoder.frame_bits()];
        let decoded = decoder.decode(llrs, &mut bits, Some(1))?;
        Ok((bits, decoded))
    }
}

/// Opens a preset or a RON file. `settings` is "" or as "pe.count=16; scheduler=Ssc".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_design_open(
    config: *const c_char,
    settings: *const c_char,
    design: *mut c_int,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (config, settings, room) = unsafe {
            (
                text("config", config)?,
                text("settings", settings)?,
                Room::new("design", design, 1)?,
            )
        };
        let opened = Opened::new(config, settings)?;
        let warnings = opened.design.warnings().to_vec();
        room.fill(&[DESIGNS.add(opened)?])?;
        Ok(warnings)
    })
}

/// Frees a design. Its scoreboards go on.
#[unsafe(no_mangle)]
pub extern "C" fn polarsim_design_close(design: c_int) -> c_int {
    guarded(|| DESIGNS.remove(design).map(|()| Vec::new()))
}

/// Gives "length" (N), "pes" (P), "cycles" (of a decode, at worst), or the size of a whole frame in
/// "payload_bits" (A), "information_bits" (K), "transmitted_bits" (E) or "llrs" (N for each segment).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_design_get(
    design: c_int,
    name: *const c_char,
    value: *mut c_longlong,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (name, room) = unsafe { (text("name", name)?, Room::new("value", value, 1)?) };
        room.fill(&[DESIGNS.get(design)?.number(name)?.cast_signed()])?;
        Ok(Vec::new())
    })
}

/// Encodes whole payloads of A bits into E bits each, with any CRC, interleavers and rate matching.
/// A bit is a byte that holds 0 or 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_encode(
    design: c_int,
    payload: *const c_uchar,
    payload_count: c_int,
    transmitted: *mut c_uchar,
    transmitted_count: c_int,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (payload, room) = unsafe {
            (
                items("payload", payload, payload_count)?,
                Room::new("transmitted", transmitted, transmitted_count)?,
            )
        };
        room.fill(&DESIGNS.get(design)?.design.encode(payload)?)?;
        Ok(Vec::new())
    })
}

/// Gives what the channel memory gets for whole frames of LLRs, after rate recovery and quantisation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_channel_llrs(
    design: c_int,
    llrs: *const f64,
    llr_count: c_int,
    form: c_int,
    stored: *mut f64,
    stored_count: c_int,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (llrs, room) = unsafe {
            (
                items("llrs", llrs, llr_count)?,
                Room::new("stored", stored, stored_count)?,
            )
        };
        let file = LlrFile::from_memory(&DESIGNS.get(design)?.design, in_form(llrs, form)?)?;
        let values: Vec<f64> = file.frames().flatten().copied().collect();
        room.fill(&values)?;
        Ok(file.notes().into())
    })
}

/// Decodes whole frames of LLRs, positive for bit 0, into K bits each: those of u in order, with any CRC.
/// It takes the SIMD path on the caller's thread, so many frames in a call are much faster than one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_decode(
    design: c_int,
    llrs: *const f64,
    llr_count: c_int,
    form: c_int,
    bits: *mut c_uchar,
    bit_count: c_int,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (llrs, room) = unsafe {
            (
                items("llrs", llrs, llr_count)?,
                Room::new("bits", bits, bit_count)?,
            )
        };
        let (bits, decoded) = DESIGNS.get(design)?.decode(in_form(llrs, form)?)?;
        room.fill(&bits)?;
        Ok(decoded.notes)
    })
}

/// Decodes one frame into its A bits of payload. `crc_passed` becomes 1 or 0, or POLARSIM_NONE without a CRC.
/// `cycles` becomes this frame's, or POLARSIM_NONE where frames overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_run(
    design: c_int,
    llrs: *const f64,
    llr_count: c_int,
    form: c_int,
    payload: *mut c_uchar,
    payload_count: c_int,
    crc_passed: *mut c_int,
    cycles: *mut c_longlong,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (llrs, payload_room, crc_room, cycles_room) = unsafe {
            (
                items("llrs", llrs, llr_count)?,
                Room::new("payload", payload, payload_count)?,
                Room::new("crc_passed", crc_passed, 1)?,
                Room::new("cycles", cycles, 1)?,
            )
        };
        let opened = DESIGNS.get(design)?;
        let llrs = in_form(llrs, form)?;
        let frames = llrs.frames(&opened.design)?;
        if frames != 1 {
            bail!("`llrs` holds {frames} frames; give one, or call polarsim_decode");
        }
        let (bits, decoded) = opened.decode(llrs)?;
        let places = opened.decoder()?.payload_places()?;
        let payload: Vec<u8> = places.into_iter().map(|place| bits[place]).collect();
        payload_room.fill(&payload)?;

        let passed = decoded.crc_passed.map(|all| c_int::from(all[0]));
        crc_room.fill(&[passed.unwrap_or(POLARSIM_NONE)])?;
        let cycles = decoded.cycles.map(|all| all[0].cast_signed());
        cycles_room.fill(&[cycles.unwrap_or(POLARSIM_NONE.into())])?;
        Ok(decoded.notes)
    })
}
