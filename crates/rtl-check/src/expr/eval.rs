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
        if self.range.0 >= self.range.1 {
            index - self.range.1
        } else {
            self.range.1 - index
        }
    }

    /// `None` if it is unknown.
    pub(crate) fn value(&self, history: &impl History) -> Option<i128> {
        self.at(history, 0)
    }

    pub(crate) fn holds(&self, history: &impl History) -> Option<bool> {
        self.value(history).map(|value| value != 0)
    }

    /// One bit, counted from the right. Unknown bits elsewhere do not matter to it.
    pub(crate) fn bit(&self, history: &impl History, bit: usize) -> Option<bool> {
        let (value, unknown) = self.field(history, 0, bit, 1);
        (unknown == 0).then_some(value == 1)
    }

    /// Up to 126 bits from bit `low`: those that are 1, and those that are unknown.
    fn field(&self, history: &impl History, shift: i64, low: usize, count: usize) -> (u128, u128) {
        let count = count.min(self.width.saturating_sub(low));
        let all = (1 << count) - 1;
        let known = || match &self.term {
            Term::Signal(slot) => {
                let words = &history.sample(shift)?[slot.offset..];
                let gather = |plane: usize| {
                    (low..low + count).rfold(0, |bits, bit| {
                        bits << 1 | u128::from(words[2 * (bit / 64) + plane] >> (bit % 64) & 1)
                    })
                };
                Some((gather(0), gather(1)))
            }
            Term::Slice(whole, rightmost) => {
                let position = whole
                    .position(i32::try_from(rightmost.at(history, shift)?).ok()?.into())
                    + low as i64;
                let position = usize::try_from(position)
                    .ok()
                    .filter(|position| position + count <= whole.width)?;
                Some(whole.field(history, shift, position, count))
            }
            Term::Concat(parts) => {
                let (mut start, mut both) = (0, (0, 0));
                for part in parts.iter().rev() {
                    let from = low.max(start);
                    if from < (low + count).min(start + part.width) {
                        let (value, unknown) =
                            part.field(history, shift, from - start, low + count - from);
                        both = (
                            both.0 | value << (from - low),
                            both.1 | unknown << (from - low),
                        );
                    }
                    start += part.width;
                }
                Some(both)
            }
            Term::Unary("~", operand) => {
                let (value, unknown) = operand.field(history, shift, low, count);
                Some((all & !value & !unknown, unknown))
            }
            Term::Choice(parts) => Some(
                parts[if parts[0].at(history, shift)? != 0 {
                    1
                } else {
                    2
                }]
                .field(history, shift, low, count),
            ),
            Term::Shifted(operand, by) => Some(operand.field(history, shift + by, low, count)),
            _ => Some(((self.at(history, shift)? >> low) as u128 & all, 0)),
        };
        if count == 0 {
            (0, 0)
        } else {
            known().unwrap_or((0, all))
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
                let (value, unknown) = self.field(history, shift, 0, MAX_NUMBER_BITS);
                (unknown == 0).then_some(value as i128)
            }
            Term::Choice(parts) => at(&parts[if at(&parts[0])? != 0 { 1 } else { 2 }]),
            Term::Shifted(operand, by) => operand.at(history, shift + by),
            Term::Unary(op @ ("$rose" | "$fell"), operand) => {
                let is_new = |value: i128| (value != 0) == (*op == "$rose");
                Some(
                    (is_new(at(operand)?) && !operand.at(history, shift - 1).is_some_and(is_new))
                        .into(),
                )
            }
            Term::Unary(op, operand) => operand.unary(op, history, shift),
            Term::Binary(op @ ("&&" | "||"), left, right) => {
                let decisive = Some(*op == "||");
                let left = at(left).map(|value| value != 0);
                let right = if left == decisive {
                    decisive
                } else {
                    at(right).map(|value| value != 0)
                };
                if right == decisive {
                    right
                } else {
                    left.and(right)
                }
                .map(i128::from)
            }
            Term::Binary(op, left, right) => binary(op, at(left), at(right)),
        }
    }

    /// The operators that take a bus of any width.
    fn reduce(&self, op: &str, history: &impl History, shift: i64) -> Option<i128> {
        let (mut ones, mut unknown, mut highest) = (0, 0, 0);
        for low in (0..self.width).step_by(MAX_NUMBER_BITS) {
            let field = self.field(history, shift, low, MAX_NUMBER_BITS);
            (ones, unknown) = (
                ones + field.0.count_ones() as usize,
                unknown + field.1.count_ones() as usize,
            );
            highest = field
                .0
                .checked_ilog2()
                .map_or(highest, |bit| low + bit as usize);
        }
        Some(match op {
            "$isunknown" => (unknown > 0).into(),
            "|" if ones > 0 => 1,
            "&" if ones + unknown < self.width => 0,
            _ if unknown > 0 => return None,
            "|" | "&" => (ones > 0).into(),
            "^" => ones as i128 & 1,
            "$index" => (ones == 1).then_some(highest as i128)?,
            _ => ones as i128,
        })
    }

    fn unary(&self, op: &str, history: &impl History, shift: i64) -> Option<i128> {
        let value = || self.at(history, shift);
        Some(match op {
            "+" => value()?,
            "-" => value()?.checked_neg()?,
            "!" => (value()? == 0).into(),
            "$clog2" => (128 - (value()?.max(1) - 1).leading_zeros()).into(),
            "$signed" => value()? << (128 - self.width) >> (128 - self.width),
            _ => self.reduce(op, history, shift)?,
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
