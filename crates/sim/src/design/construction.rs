//! Builds the code that a config names.

use files::words::Packing;
use polar_core::{Awgn, BlockLength, Channel, Code, Crc, Invalid, Link};

use super::config::{CodeSection, Construction, Traffic};
use crate::io::{Meaning, SetFile, warning_on_mask};
use crate::{Result, Source};

/// The K of a construction that ranks its bits, which is known without ranking them. It is `None`
/// for any other construction, and if a CRC or parity checks need the bits to be ranked.
pub(crate) fn ranked_k(section: &CodeSection) -> Option<u64> {
    match section.construction {
        _ if section.crc.is_some() || !section.parity_checks.is_empty() => None,
        Construction::Bhattacharyya { k, .. }
        | Construction::GaussianApproximation { k, .. }
        | Construction::PolarisationWeight { k }
        | Construction::ReedMuller { k } => Some(k),
        _ => None,
    }
}

/// Refuses what ranking the bits would refuse, without ranking them.
pub(crate) fn check_ranking(
    construction: &Construction,
    length: BlockLength,
    k: u64,
) -> Result<(), Invalid> {
    Code::last_bits(length, k)?;
    // The shortest code of the kind shows whether the channel is valid.
    let shortest = BlockLength::new(2)?;
    match *construction {
        Construction::Bhattacharyya { channel, .. } => {
            Code::bhattacharyya(shortest, 1, channel).map(drop)
        }
        Construction::GaussianApproximation { channel, .. } => {
            Code::gaussian_approximation(shortest, 1, channel).map(drop)
        }
        _ => Ok(()),
    }
}

fn no_length() -> Invalid {
    Invalid::new(
        "code.length",
        "this construction does not give N; add `length: 1024` or another power of two",
    )
}

/// Converts a channel's Eb/N0 from the payload, over which a config gives it, to all K bits, over
/// which a construction takes it.
fn over_all_bits(channel: Channel, k: u64, crc: Option<Crc>) -> Channel {
    match (channel, crc) {
        (Channel::Awgn(Awgn::EbN0Db(db)), Some(crc)) if crc.bits() < k => {
            let payload_share = (k - crc.bits()) as f64 / k as f64;
            Channel::Awgn(Awgn::EbN0Db(db + 10.0 * libm::log10(payload_share)))
        }
        _ => channel,
    }
}

/// Builds the code of `source`, whose config has `stated` as its length.
pub(crate) fn construct(
    source: &Source,
    stated: Option<BlockLength>,
    warnings: &mut Vec<String>,
) -> Result<Code> {
    let section = source.code();
    let construction = &section.construction;
    let length = stated.ok_or_else(no_length);
    let code = match *construction {
        Construction::Mask(ref mask) => Code::from_mask(mask),
        Construction::Nr {
            k,
            e: Some(e),
            link,
        } => Code::nr_rate_matched(k, e, link.unwrap_or_default()),
        Construction::Nr { link: Some(_), .. } => Err(Invalid::new(
            "code.construction.link",
            "this has no effect without `e`; add that, or remove this",
        )),
        Construction::Nr { k, .. } => length.and_then(|length| Code::nr(length, k)),
        Construction::Uci { a, e } => Code::uci(a, e),
        Construction::Dci { a, e, rnti } => Code::dci(a, e, rnti),
        Construction::Bch => Code::bch(),
        Construction::Threshold {
            channel,
            error_probability,
            bound,
        } => length.and_then(|length| Code::threshold(length, channel, error_probability, bound)),
        Construction::Bhattacharyya { k, channel } => length.and_then(|length| {
            Code::bhattacharyya(length, k, over_all_bits(channel, k, section.crc))
        }),
        Construction::GaussianApproximation { k, channel } => length.and_then(|length| {
            Code::gaussian_approximation(length, k, over_all_bits(channel, k, section.crc))
        }),
        Construction::PolarisationWeight { k } => {
            length.and_then(|length| Code::polarisation_weight(length, k))
        }
        Construction::ReedMuller { k } => length.and_then(|length| Code::reed_muller(length, k)),
        Construction::File {
            ref path,
            content,
            k,
            first_index,
            bit_reversed,
            radix,
            per_word,
            msb_first,
        } => {
            let mut packing = Packing::default();
            packing.per_word = per_word;
            packing.msb_first = msb_first;
            let meaning = Meaning {
                content,
                length: stated,
                k,
                first_index,
                bit_reversed,
            };
            if let Some(message) = meaning.contradiction() {
                return Err(source.explain(Invalid::new("code.construction", message)));
            }
            let file = SetFile {
                path: &source.beside(path),
                meaning,
                radix,
                packing,
            };
            Code::from_frozen(&file.read(warnings)?)
        }
    };
    let code = code
        .and_then(|code| code.with_checks(section.crc, &section.parity_checks, section.systematic))
        .map_err(|invalid| source.explain(invalid))?;
    if let Construction::Nr {
        k: k @ 165..,
        link: Some(Link::Downlink),
        ..
    } = construction
    {
        warnings.push(format!(
            "{}: K = {k} is past the downlink's limit of 164, so this is no code of the standard",
            source.name()
        ));
    }
    // Parity-check bits are often frozen among reliable ones.
    if let Construction::Mask(_) = construction
        && section.parity_checks.is_empty()
        && let Some(warning) = warning_on_mask(&code.frozen()?)
    {
        warnings.push(format!("{}: {warning}", source.name()));
    }
    Ok(code)
}

/// The code of the frames that are sent, if it is not the decoder's own.
pub(crate) fn other_code(source: &Source, own: Option<&Code>) -> Result<Option<Code>, Invalid> {
    let refuse = |message| Err(Invalid::new("traffic", message));
    match (source.traffic(), &source.code().construction) {
        (Traffic::Own, _) => Ok(None),
        (Traffic::Noise, _)
            if own
                .and_then(Code::outer)
                .is_some_and(|outer| outer.has_crc()) =>
        {
            Ok(None)
        }
        (Traffic::Noise, _) => {
            refuse("a false alarm is a frame that passes the CRC; add `crc` to `code`")
        }
        (Traffic::Rnti(other), &Construction::Dci { rnti, .. }) if other == rnti => {
            refuse("this is the decoder's own RNTI; name another")
        }
        (Traffic::Rnti(other), &Construction::Dci { a, e, .. }) => Code::dci(a, e, other).map(Some),
        (Traffic::Rnti(_), _) => {
            refuse("only a Dci has an RNTI; use that construction, or `traffic: Noise`")
        }
    }
}

/// Whether `construction` has a pair of A and E that TS 38.212 does not allow.
pub(crate) fn is_forbidden(construction: &Construction) -> bool {
    match *construction {
        Construction::Uci { a, e } => Code::uci(a, e).is_err(),
        Construction::Dci { a, e, rnti } => Code::dci(a, e, rnti).is_err(),
        _ => false,
    }
}
