//! Turns the text of a cell into binary digits.

/// The way in which a column writes its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Radix {
    Binary,
    Octal,
    Hex,
    Unsigned,
    /// Decimal, with a minus for a negative number in two's complement.
    Signed,
}

fn is_unknown(digit: char) -> bool {
    "xXzZuU".contains(digit)
}

/// The binary digits of a number whose digits have `bits` bits each.
fn from_groups(text: &str, bits: usize) -> Option<Vec<u8>> {
    let mut digits = Vec::new();
    for digit in text.chars() {
        if is_unknown(digit) {
            digits.resize(digits.len() + bits, b'x');
            continue;
        }
        let value = digit.to_digit(1 << bits)?;
        digits.extend((0..bits).rev().map(|bit| b'0' + (value >> bit & 1) as u8));
    }
    Some(digits)
}

/// The `width` binary digits of a decimal number, or `None` if it is no number or does not fit.
fn from_decimal(text: &str, width: usize) -> Option<Vec<u8>> {
    if text.is_empty() {
        return None;
    }
    // The lowest bit comes first.
    let mut bits: Vec<u8> = Vec::new();
    for digit in text.trim_start_matches('0').chars() {
        let mut carry = digit.to_digit(10)? as u8;
        for bit in &mut bits {
            carry += *bit * 10;
            *bit = carry % 2;
            carry /= 2;
        }
        while carry > 0 {
            bits.push(carry % 2);
            carry /= 2;
        }
        if bits.len() > width {
            return None;
        }
    }
    bits.resize(width, 0);
    Some(bits.iter().rev().map(|bit| b'0' + bit).collect())
}

fn from_signed(text: &str, width: usize) -> Option<Vec<u8>> {
    let Some(magnitude) = text.strip_prefix('-') else {
        // A single bit is 1, whatever its radix.
        return from_decimal(text, width).filter(|digits| digits[0] == b'0' || width == 1);
    };
    let mut digits = from_decimal(magnitude, width)?;
    // To negate a number, invert every bit to the left of its lowest 1.
    let lowest_one = digits.iter().rposition(|digit| *digit == b'1')?;
    for digit in &mut digits[..lowest_one] {
        *digit = if *digit == b'1' { b'0' } else { b'1' };
    }
    (digits[0] == b'1').then_some(digits)
}

/// Pads or trims binary digits on the left to `width`. Returns `None` if that would lose a 1.
fn fitted(mut digits: Vec<u8>, width: usize) -> Option<Vec<u8>> {
    if let Some(excess) = digits.len().checked_sub(width) {
        let kept = digits.split_off(excess);
        return (!digits.contains(&b'1')).then_some(kept);
    }
    let fill = if digits[0] == b'x' { b'x' } else { b'0' };
    Some([vec![fill; width - digits.len()], digits].concat())
}

impl Radix {
    /// The radix that Vivado or Signal Tap calls so, if it is one that can be read.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name.to_lowercase().as_str() {
            "binary" => Some(Self::Binary),
            "octal" => Some(Self::Octal),
            "hex" => Some(Self::Hex),
            "unsigned" | "unsigned decimal" => Some(Self::Unsigned),
            "signed" | "signed decimal" => Some(Self::Signed),
            _ => None,
        }
    }

    /// The radix as a word for a message.
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Binary => "binary",
            Self::Octal => "octal",
            Self::Hex => "hex",
            Self::Unsigned => "unsigned decimal",
            Self::Signed => "signed decimal",
        }
    }

    fn bits_per_digit(self) -> Option<usize> {
        match self {
            Self::Binary => Some(1),
            Self::Octal => Some(3),
            Self::Hex => Some(4),
            Self::Unsigned | Self::Signed => None,
        }
    }

    /// How many digits an analyser writes for any value of `width` bits. A decimal has no fixed count.
    pub(super) fn digit_count(self, width: usize) -> Option<usize> {
        self.bits_per_digit().map(|bits| width.div_ceil(bits))
    }

    /// The `width` binary digits of a value, with the leftmost first and `x` for an unknown bit. Returns
    /// `None` if the text is no value of that width.
    pub(super) fn digits(self, text: &str, width: usize) -> Option<Vec<u8>> {
        if text.is_empty() {
            return None;
        }
        if text.chars().all(is_unknown) {
            return Some(vec![b'x'; width]);
        }
        match self.bits_per_digit() {
            Some(bits) if text.len() > width.div_ceil(bits) => None,
            Some(bits) => fitted(from_groups(text, bits)?, width),
            None if self == Self::Signed => from_signed(text, width),
            None => from_decimal(text, width),
        }
    }
}
