//! The value of an [`Expr`] at a clock edge.

use super::{Expr, MAX_NUMBER_BITS, Term};

/// The samples around the edge that is being judged.
pub(crate) trait History {
    /// The sample so many edges later, if the dump has it.
    fn sample(&self, shift: i64) -> Option<&[u64]>;
}

/// One sample, with none before or after it.
impl History for Vec<u64> {
    fn sample(&self, shift: i64) -> Option<&[u64]> {
        (shift == 0).then_some(self)
    }
}

/// A string as a number that can be compared. VHDL names have no case.
pub(crate) fn text_value(text: &[u8]) -> u64 {
    text.iter().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte.to_ascii_lowercase())).wrapping_mul(0x100_0000_01b3)
    })
}

impl Expr {
    /// Its value, if no signal is in it and it is small.
    pub(super) fn constant(&self) -> Option<i64> {
        struct Nothing;
        impl History for Nothing {
            fn sample(&self, _: i64) -> Option<&[u64]> {
                None
            }
        }
        i32::try_from(self.value(&Nothing)?).ok().map(i64::from)
    }

    /// How far from the right the bit with this declared index is.
    pub(super) fn position(&self, index: i64) -> i64 {
        if self.range.0 >= self.range.1 { index - self.range.1 } else { self.range.1 - index }
    }

    /// `None` if it is unknown.
    pub(crate) fn value(&self, history: &impl History) -> Option<i128> {
        self.at(history, 0)
    }

    pub(crate) fn holds(&self, history: &impl History) -> Option<bool> {
        self.value(history).map(|value| value != 0)
    }

    /// One bit, counted from the right. Unknown bits elsewhere do not matter to it.
    pub(crate) fn bit(&self, history: &impl History, shift: i64, bit: usize) -> Option<bool> {
        if bit >= self.width {
            return Some(false);
        }
        match &self.term {
            Term::Signal(slot) => {
                let words = &history.sample(shift)?[slot.offset + 2 * (bit / 64)..];
                (words[1] >> (bit % 64) & 1 == 0).then(|| words[0] >> (bit % 64) & 1 == 1)
            }
            Term::Slice(whole, rightmost) => {
                let position =
                    whole.position(i32::try_from(rightmost.at(history, shift)?).ok()?.into()) + bit as i64;
                whole.bit(
                    history,
                    shift,
                    usize::try_from(position).ok().filter(|&position| position < whole.width)?,
                )
            }
            Term::Concat(parts) => {
                let mut left = bit;
                parts
                    .iter()
                    .rev()
                    .find(|part| left.checked_sub(part.width).map(|rest| left = rest).is_none())?
                    .bit(history, shift, left)
            }
            Term::Unary("~", operand) => operand.bit(history, shift, bit).map(|bit| !bit),
            Term::Choice(parts) => {
                parts[if parts[0].at(history, shift)? != 0 { 1 } else { 2 }].bit(history, shift, bit)
            }
            Term::Shifted(operand, by) => operand.bit(history, shift + by, bit),
            _ => self.at(history, shift).map(|value| value >> bit & 1 == 1),
        }
    }

    fn at(&self, history: &impl History, shift: i64) -> Option<i128> {
        let at = |expr: &Self| expr.at(history, shift);
        match &self.term {
            Term::Number(value) => Some(*value),
            Term::Signal(slot) if slot.width <= 64 => {
                let words = &history.sample(shift)?[slot.offset..];
                (words[1] == 0).then_some(words[0].into())
            }
            Term::Signal(_) | Term::Slice(..) | Term::Concat(_) | Term::Unary("~", _) => {
                (0..self.width.min(MAX_NUMBER_BITS))
                    .try_rfold(0, |value, bit| Some(value << 1 | i128::from(self.bit(history, shift, bit)?)))
            }
            Term::Choice(parts) => at(&parts[if at(&parts[0])? != 0 { 1 } else { 2 }]),
            Term::Shifted(operand, by) => operand.at(history, shift + by),
            Term::Unary(op @ ("$rose" | "$fell"), operand) => {
                let is_new = |value: i128| (value != 0) == (*op == "$rose");
                Some((is_new(at(operand)?) && !operand.at(history, shift - 1).is_some_and(is_new)).into())
            }
            Term::Unary(op, operand) => operand.unary(op, history, shift),
            Term::Binary(op @ ("&&" | "||"), left, right) => {
                let decisive = Some(*op == "||");
                let left = at(left).map(|value| value != 0);
                let right = if left == decisive { decisive } else { at(right).map(|value| value != 0) };
                if right == decisive { right } else { left.and(right) }.map(i128::from)
            }
            Term::Binary(op, left, right) => binary(op, at(left), at(right)),
        }
    }

    fn unary(&self, op: &str, history: &impl History, shift: i64) -> Option<i128> {
        let bits = || (0..self.width).map(|bit| self.bit(history, shift, bit));
        let ones = || bits().try_fold(0, |ones, bit| Some(ones + i128::from(bit?)));
        let value = || self.at(history, shift);
        Some(match op {
            "!" => (value()? == 0).into(),
            "-" => value()?.checked_neg()?,
            "|" => (bits().any(|bit| bit == Some(true)) || ones()? > 0).into(),
            "&" => (!bits().any(|bit| bit == Some(false)) && ones()? > 0).into(),
            "^" => ones()? & 1,
            "$countones" => ones()?,
            "$isunknown" => ones().is_none().into(),
            "$index" => bits().position(|bit| bit == Some(true)).filter(|_| ones() == Some(1))? as i128,
            "$clog2" => (128 - (value()?.max(1) - 1).leading_zeros()).into(),
            "$signed" => value()? << (128 - self.width) >> (128 - self.width),
            _ => value()?,
        })
    }
}

fn binary(op: &str, left: Option<i128>, right: Option<i128>) -> Option<i128> {
    match op {
        "===" => return Some((left.is_some() && left == right).into()),
        "!==" => return Some((left.is_none() || left != right).into()),
        "&" if left == Some(0) || right == Some(0) => return Some(0),
        _ => {}
    }
    let (a, b) = (left?, right?);
    Some(match op {
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "+" => a.checked_add(b)?,
        "-" => a.checked_sub(b)?,
        "*" => a.checked_mul(b)?,
        "/" => a.checked_div(b)?,
        "%" => a.checked_rem(b)?,
        "**" => a.checked_pow(b.try_into().ok()?)?,
        "<<" => a.checked_mul(2i128.checked_pow(b.try_into().ok()?)?)?,
        _ => a >> u32::try_from(b).ok()?.min(127),
    })
}
