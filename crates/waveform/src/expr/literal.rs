//! Numbers, as section 3.5.1 of IEEE 1364-2005 writes them.

use super::tree::{Expr, Term};
use super::value::{MAX_NUMBER_BITS, Value};

pub(super) const INTEGER_BITS: usize = 32;

fn used_bits(value: Value) -> usize {
    128 - (value.ones | value.unknown).leading_zeros() as usize
}

fn without_size(value: Value) -> Expr {
    let width = used_bits(value).clamp(INTEGER_BITS, MAX_NUMBER_BITS);
    Expr {
        sized_width: 0,
        ..Expr::new(Term::Constant(value), width)
    }
}

pub(super) fn integer(number: i64) -> Expr {
    Expr {
        sized_width: 0,
        ..Expr::new(Term::Constant(Value::known(number.into())), INTEGER_BITS)
    }
    .signed_if(true)
}

/// The value of digits in `radix`. If the first digit is unknown, so are all the bits to the left of it.
pub(super) fn digits_value(digits: &str, radix: u32) -> Option<Value> {
    let is_unknown = |digit: char| matches!(digit, 'x' | 'z' | '?');
    if radix == 10 {
        return if digits.len() == 1 && digits.starts_with(is_unknown) {
            Some(Value::UNKNOWN)
        } else {
            digits.parse().ok().map(Value::known)
        };
    }
    let mut value = if is_unknown(digits.chars().next()?) {
        Value::UNKNOWN
    } else {
        Value::known(0)
    };
    for digit in digits.chars() {
        value.ones = value.ones.checked_mul(radix.into())?;
        value.unknown = value.unknown.checked_mul(radix.into())?;
        if is_unknown(digit) {
            value.unknown |= i128::from(radix - 1);
        } else {
            value.ones |= i128::from(digit.to_digit(radix)?);
        }
    }
    Some(value)
}

/// Reads `12`, `0x0c`, `'hc`, `4'b1x00` or `5'sd12`, without spaces.
pub(super) fn parse(text: &str) -> Option<Expr> {
    let text = text.replace('_', "").to_lowercase();
    let fits = |value: &Value| value.ones >> MAX_NUMBER_BITS == 0;
    let Some((size, based)) = text.split_once('\'') else {
        let number = match text.strip_prefix("0x") {
            Some(digits) => i128::from_str_radix(digits, 16).ok()?,
            None => text.parse().ok()?,
        };
        return Some(Value::known(number))
            .filter(fits)
            .map(|value| without_size(value).signed_if(true));
    };
    let is_signed = based.starts_with('s');
    let (base, digits) = based[usize::from(is_signed)..].split_at_checked(1)?;
    let radix = match base {
        "b" => 2,
        "o" => 8,
        "d" => 10,
        "h" => 16,
        _ => return None,
    };
    let value = digits_value(digits, radix).filter(fits)?;
    let mut literal = if size.is_empty() {
        without_size(value)
    } else {
        let width @ 1..=MAX_NUMBER_BITS = size.parse().ok()? else {
            return None;
        };
        Expr::new(Term::Constant(value), width)
    };
    if value.ones >> literal.width != 0 {
        return None;
    }
    literal.term = Term::Constant(if is_signed {
        value.signed(literal.width)
    } else {
        value.low(literal.width)
    });
    Some(literal.signed_if(is_signed))
}
