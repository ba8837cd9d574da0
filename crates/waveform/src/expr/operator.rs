//! The operators and functions, and how they are written.

use super::value::Value;

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Or,
    And,
    BitOr,
    BitXor,
    BitXnor,
    BitAnd,
    Equal,
    NotEqual,
    Identical,
    NotIdentical,
    Less,
    AtMost,
    Greater,
    AtLeast,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

/// How an operator's width and sign follow from those of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Logical,
    Bitwise,
    Equality,
    Order,
    /// A shift or a power, whose right operand is only a count.
    Scaling,
    Arithmetic,
}

impl Binary {
    /// How each operator is written. A longer spelling comes before its prefix, so that the first match is
    /// right.
    pub(super) const SPELLINGS: [(&str, Self); 25] = [
        ("===", Self::Identical),
        ("!==", Self::NotIdentical),
        ("<<<", Self::ShiftLeft),
        (">>>", Self::ShiftRight),
        ("||", Self::Or),
        ("&&", Self::And),
        ("==", Self::Equal),
        ("!=", Self::NotEqual),
        ("<=", Self::AtMost),
        (">=", Self::AtLeast),
        ("<<", Self::ShiftLeft),
        (">>", Self::ShiftRight),
        ("**", Self::Power),
        ("~^", Self::BitXnor),
        ("^~", Self::BitXnor),
        ("|", Self::BitOr),
        ("^", Self::BitXor),
        ("&", Self::BitAnd),
        ("<", Self::Less),
        (">", Self::Greater),
        ("+", Self::Add),
        ("-", Self::Subtract),
        ("*", Self::Multiply),
        ("/", Self::Divide),
        ("%", Self::Remainder),
    ];

    /// How tightly the operator binds, by table 5-4 of IEEE 1364-2005. A greater number binds more tightly.
    pub(super) fn precedence(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::BitOr => 3,
            Self::BitXor | Self::BitXnor => 4,
            Self::BitAnd => 5,
            Self::Equal | Self::NotEqual | Self::Identical | Self::NotIdentical => 6,
            Self::Less | Self::AtMost | Self::Greater | Self::AtLeast => 7,
            Self::ShiftLeft | Self::ShiftRight => 8,
            Self::Add | Self::Subtract => 9,
            Self::Multiply | Self::Divide | Self::Remainder => 10,
            Self::Power => 11,
        }
    }

    pub(super) fn family(self) -> Family {
        match self {
            Self::Or | Self::And => Family::Logical,
            Self::BitOr | Self::BitXor | Self::BitXnor | Self::BitAnd => Family::Bitwise,
            Self::Equal | Self::NotEqual | Self::Identical | Self::NotIdentical => Family::Equality,
            Self::Less | Self::AtMost | Self::Greater | Self::AtLeast => Family::Order,
            Self::ShiftLeft | Self::ShiftRight | Self::Power => Family::Scaling,
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide | Self::Remainder => {
                Family::Arithmetic
            }
        }
    }

    #[inline]
    pub(super) fn apply(self, left: Value, right: Value) -> Value {
        let numbers = left.number().zip(right.number());
        let compare =
            |holds: fn(&i128, &i128) -> bool| Value::truth(numbers.map(|(a, b)| holds(&a, &b)));
        // A result that does not exist, or does not fit, is unknown.
        let calculate = |result: fn(i128, i128) -> Option<i128>| {
            numbers
                .and_then(|(a, b)| result(a, b))
                .map_or(Value::UNKNOWN, Value::known)
        };
        match self {
            Self::Or => Value::truth(left.holds()).or(Value::truth(right.holds())),
            Self::And => Value::truth(left.holds()).and(Value::truth(right.holds())),
            Self::BitOr => left.or(right),
            Self::BitXor => left.xor(right),
            Self::BitXnor => left.xor(right).invert(),
            Self::BitAnd => left.and(right),
            Self::Identical => Value::known((left == right).into()),
            Self::NotIdentical => Value::known((left != right).into()),
            Self::Equal => compare(i128::eq),
            Self::NotEqual => compare(i128::ne),
            Self::Less => compare(i128::lt),
            Self::AtMost => compare(i128::le),
            Self::Greater => compare(i128::gt),
            Self::AtLeast => compare(i128::ge),
            Self::ShiftLeft => shift_left(left, right).unwrap_or(Value::UNKNOWN),
            Self::ShiftRight => match right.number() {
                Some(places @ 0..) => left.map(|bits| bits >> places.min(127)),
                _ => Value::UNKNOWN,
            },
            Self::Add => calculate(i128::checked_add),
            Self::Subtract => calculate(i128::checked_sub),
            Self::Multiply => calculate(i128::checked_mul),
            Self::Divide => calculate(i128::checked_div),
            Self::Remainder => calculate(i128::checked_rem),
            Self::Power => calculate(|base, exponent| base.checked_pow(exponent.try_into().ok()?)),
        }
    }
}

fn shift_left(value: Value, places: Value) -> Option<Value> {
    let factor = 2i128.checked_pow(places.number()?.try_into().ok()?)?;
    Some(Value {
        ones: value.ones.checked_mul(factor)?,
        unknown: value.unknown.checked_mul(factor)?,
    })
}

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    Negate,
    Not,
    Clog2,
    Signed,
    Unsigned,
    Rose,
    Fell,
}

/// A function of all the bits of a bus, however wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reduction {
    And,
    Or,
    Xor,
    Index,
    CountOnes,
    IsUnknown,
}
