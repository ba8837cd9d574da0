//! Brings a file's numbers to the decoder's format.

use files::bail;
use monte_carlo::{CERTAIN, Numbers, Quantiser};
use polar_core::{FLOAT_LIMIT, FixedPoint};

use super::options::LlrScale;
use crate::Result;

fn are_whole(values: Numbers) -> bool {
    let is_whole = |value: f64| value.is_infinite() || value.fract() == 0.0;
    !values.are_floats() || values.reals().all(is_whole)
}

/// The factor by which the numbers are multiplied before they are rounded.
pub(super) fn scale(
    values: Numbers,
    fixed: Option<FixedPoint>,
    given: Option<LlrScale>,
) -> Result<f64> {
    match (fixed, given) {
        (None, None) => Ok(1.0),
        (None, Some(_)) => bail!("a scale has no effect on a floating-point decoder; leave it out"),
        (Some(fixed), Some(LlrScale::Real)) => Ok(fixed.scale()),
        (Some(fixed), None) if fixed.scale() == 1.0 => Ok(1.0),
        (Some(_), _) if are_whole(values) => Ok(1.0),
        (Some(_), Some(LlrScale::Quantised)) => {
            bail!("quantised LLRs are whole numbers, and these are not")
        }
        (Some(fixed), None) => Ok(fixed.scale()),
    }
}

/// A warning that says whether the numbers were taken as real or as quantised, if the file could well mean
/// either.
pub(super) fn note_on_scale(
    values: &[f64],
    length: usize,
    has_floats: bool,
    fixed: FixedPoint,
) -> Option<String> {
    let real_scale = fixed.scale();
    if real_scale == 1.0 {
        return None;
    }
    if are_whole(Numbers::F64(values)) {
        return has_floats.then(|| {
            format!(
                "every number is whole, so they are taken as already quantised; pass --llr-scale \
                 real to multiply them by {real_scale}"
            )
        });
    }
    let is_whole_and_not_zero =
        |frame: &[f64]| are_whole(Numbers::F64(frame)) && frame.iter().any(|&llr| llr != 0.0);
    let index = values.chunks(length).position(is_whole_and_not_zero)?;
    Some(format!(
        "frame {} has only whole numbers, but others do not, so all are taken as real LLRs and \
         multiplied by {real_scale}",
        index + 1
    ))
}

/// Scales, rounds and clips each value. Returns how many were clipped. NaN stands for a known 0.
pub(super) fn quantise(values: &mut [f64], scale: f64, fixed: Option<FixedPoint>) -> u64 {
    let quantiser = Quantiser::new(scale, fixed);
    let mut saturated = 0;
    for value in values {
        if value.is_nan() {
            *value = quantiser.most().min(CERTAIN);
            continue;
        }
        let (llr, is_clipped) = quantiser.apply(*value);
        *value = llr;
        saturated += u64::from(is_clipped);
    }
    saturated
}

pub(crate) fn note_on_saturation(
    saturated: u64,
    total: usize,
    fixed: Option<FixedPoint>,
) -> Option<String> {
    let range = match fixed.map(FixedPoint::channel_range) {
        Some((least, most)) => format!("{least}..{most}"),
        None => format!("±{FLOAT_LIMIT:e}"),
    };
    (saturated > 0).then(|| format!("{saturated} of {total} LLRs were saturated to {range}"))
}

/// A warning about any LLRs of −0. The channel memory has only +0, which matters where RTL would keep the
/// sign.
pub(super) fn note_on_minus_zero(values: &[f64], fixed: Option<FixedPoint>) -> Option<String> {
    if !fixed?.stores_signs() {
        return None;
    }
    let count = values
        .iter()
        .filter(|value| **value == 0.0 && value.is_sign_negative())
        .count();
    (count > 0).then(|| {
        format!(
            "{count} LLRs are −0 and are read as +0, so RTL that keeps their sign may decide ties \
             otherwise; give it +0 too"
        )
    })
}
