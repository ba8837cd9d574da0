//! The value of an [`Expr`] at a clock edge.

use super::bus::{Bus, Tally};
use super::operator::{Reduction, Unary};
use super::sample::Sample;
use super::tree::{Expr, Term};
use super::value::{MAX_NUMBER_BITS, Value};

/// The samples around the edge that is being judged.
pub trait History {
    /// The sample `shift` edges after the edge that is being judged, if the dump has it. A negative shift
    /// looks back.
    fn sample(&self, shift: i64) -> Option<&Sample>;
}

/// A single sample is a history with nothing before or after it.
impl History for Sample {
    #[inline]
    fn sample(&self, shift: i64) -> Option<&Sample> {
        (shift == 0).then_some(self)
    }
}

/// A history in which every signal is unknown, for evaluating constants.
struct NoSamples;

impl History for NoSamples {
    fn sample(&self, _: i64) -> Option<&Sample> {
        None
    }
}

/// Evaluates expressions at the edge that lies `shift` edges after the edge that is being judged.
struct At<'a, H> {
    history: &'a H,
    shift: i64,
}

impl Expr {
    /// The value of the expression, or `None` if any bit of it is unknown.
    pub fn value(&self, history: &impl History) -> Option<i128> {
        At { history, shift: 0 }.value(self).number()
    }

    /// Whether the expression is true, which means not 0. Returns `None` if its value is unknown.
    #[inline]
    pub fn holds(&self, history: &impl History) -> Option<bool> {
        At { history, shift: 0 }.value(self).holds()
    }

    /// One bit of the value, counted from the right, or `None` if that bit is unknown. Other bits may be
    /// unknown.
    pub fn bit(&self, history: &impl History, bit: usize) -> Option<bool> {
        At { history, shift: 0 }.bits(self, bit, 1).holds()
    }

    /// Up to 64 bits of the value, from bit `low` upwards, or `None` if any of these bits is unknown.
    pub fn field(&self, history: &impl History, low: usize, count: usize) -> Option<u64> {
        let bits = At { history, shift: 0 }.bits(self, low, count);
        bits.low(count).number().map(|number| number as u64)
    }

    /// The value of the expression, if it needs no signal and fits in 32 bits.
    pub(super) fn constant(&self) -> Option<i64> {
        i32::try_from(self.value(&NoSamples)?).ok().map(i64::from)
    }
}

/// Whether a concatenation repeats its parts.
fn is_replication(concat: &Expr, parts: &[Expr]) -> bool {
    concat.width > parts.iter().map(|part| part.width).sum()
}

impl<'a, H: History> At<'a, H> {
    fn later(&self, edges: i64) -> Self {
        Self {
            shift: self.shift + edges,
            ..*self
        }
    }

    /// The value of an expression that is a number.
    fn value(&self, expr: &Expr) -> Value {
        match &expr.term {
            Term::Constant(value) => *value,
            Term::Signal { first_limb } if expr.width <= 64 => {
                match self.history.sample(self.shift) {
                    Some(sample) => sample.limb(*first_limb, expr.width),
                    None => Value::UNKNOWN.low(expr.width),
                }
            }
            Term::Invert(operand) if expr.is_signed() => self.value(operand).invert(),
            Term::Signal { .. } | Term::Slice { .. } | Term::Concat(_) | Term::Invert(_) => {
                self.bits(expr, 0, MAX_NUMBER_BITS)
            }
            Term::Unary(function, operand) => self.unary(*function, operand),
            Term::Reduction(function, operand) => self.reduce(*function, operand),
            Term::Binary(operator, left, right) => {
                operator.apply(self.value(left), self.value(right))
            }
            Term::Choice { condition, yes, no } => match self.value(condition).holds() {
                Some(holds) => self.value(if holds { yes } else { no }),
                None => Value::UNKNOWN,
            },
            Term::Shifted(operand, edges) => self.later(*edges).value(operand),
        }
    }

    /// Up to 126 bits of any expression, from bit `low` upwards. Bits past the expression's width are 0.
    fn bits(&self, expr: &Expr, low: usize, count: usize) -> Value {
        let count = count.min(expr.width.saturating_sub(low));
        if count == 0 {
            return Value::known(0);
        }
        let bits = match &expr.term {
            Term::Signal { first_limb } => match self.history.sample(self.shift) {
                Some(sample) => sample.bits(*first_limb, low, count),
                None => Value::UNKNOWN,
            },
            Term::Slice { whole, rightmost } => self
                .slice(whole, rightmost, low, count)
                .unwrap_or(Value::UNKNOWN),
            Term::Concat(parts) if is_replication(expr, parts) => self.bus(expr).bits(low, count),
            Term::Concat(parts) => self.concat(parts, low, count),
            Term::Invert(operand) => self.extended_bits(operand, low, count).invert(),
            Term::Choice { condition, yes, no } => match self.value(condition).holds() {
                Some(holds) => self.extended_bits(if holds { yes } else { no }, low, count),
                None => Value::UNKNOWN,
            },
            Term::Shifted(operand, edges) => self.later(*edges).bits(operand, low, count),
            _ => self.value(expr).map(|bits| bits >> low),
        };
        bits.low(count)
    }

    /// Like `bits`, but a number is extended with its sign past its width.
    fn extended_bits(&self, expr: &Expr, low: usize, count: usize) -> Value {
        if expr.width > MAX_NUMBER_BITS {
            self.bits(expr, low, count)
        } else {
            self.value(expr).map(|bits| bits >> low.min(127))
        }
    }

    /// Some bits of a slice of `whole`. Returns `None` if the index is unknown, or the bits lie outside
    /// `whole`.
    fn slice(&self, whole: &Expr, rightmost: &Expr, low: usize, count: usize) -> Option<Value> {
        let index = i32::try_from(self.value(rightmost).number()?).ok()?;
        let position = usize::try_from(whole.indices.position(index.into()) + low as i64).ok()?;
        (position + count <= whole.width).then(|| self.bits(whole, position, count))
    }

    /// Some bits of a concatenation that does not repeat its parts.
    fn concat(&self, parts: &[Expr], low: usize, count: usize) -> Value {
        let mut start = 0;
        let mut value = Value::known(0);
        for part in parts.iter().rev() {
            if start >= low + count {
                break;
            }
            let from = low.max(start);
            if from < start + part.width {
                let bits = self.bits(part, from - start, low + count - from);
                value = value.or(bits.map(|bits| bits << (from - low)));
            }
            start += part.width;
        }
        value
    }

    /// All the bits of any expression. Each operand is evaluated once, however often it is repeated.
    fn bus(&self, expr: &Expr) -> Bus<'a> {
        match &expr.term {
            Term::Signal { first_limb } => match self.history.sample(self.shift) {
                Some(sample) => Bus::Signal {
                    sample,
                    first_limb: *first_limb,
                },
                None => Bus::Number(Value::UNKNOWN),
            },
            Term::Slice { whole, rightmost } => self
                .sliced_bus(whole, rightmost, expr.width)
                .unwrap_or(Bus::Number(Value::UNKNOWN)),
            Term::Concat(parts) => {
                Bus::repeated(parts.iter().rev().map(|part| (self.bus(part), part.width)))
            }
            Term::Invert(operand) => {
                Bus::Inverted(Box::new(self.extended_bus(operand, expr.width)))
            }
            Term::Choice { condition, yes, no } => match self.value(condition).holds() {
                Some(holds) => self.extended_bus(if holds { yes } else { no }, expr.width),
                None => Bus::Number(Value::UNKNOWN),
            },
            Term::Shifted(operand, edges) => self.later(*edges).bus(operand),
            Term::Constant(_) | Term::Unary(..) | Term::Reduction(..) | Term::Binary(..) => {
                Bus::Number(self.value(expr))
            }
        }
    }

    /// Like `bus`, but extended to `width` bits: a number with its sign, and anything wider with zeros.
    fn extended_bus(&self, expr: &Expr, width: usize) -> Bus<'a> {
        if expr.width <= MAX_NUMBER_BITS {
            return Bus::Number(self.value(expr));
        }
        let zeros = Bus::Number(Value::known(0));
        Bus::repeated([
            (self.bus(expr), expr.width),
            (zeros, width.saturating_sub(expr.width)),
        ])
    }

    /// A slice of `width` bits, in which the bits that lie outside `whole` are unknown. Returns `None` if
    /// the index is unknown, or all the bits lie outside.
    fn sliced_bus(&self, whole: &Expr, rightmost: &Expr, width: usize) -> Option<Bus<'a>> {
        let index = i32::try_from(self.value(rightmost).number()?).ok()?;
        // With a margin of `width` unknown bits on each side, `whole` holds every slice that touches it.
        let low = usize::try_from(whole.indices.position(index.into()) + width as i64).ok()?;
        if low > whole.width + width {
            return None;
        }
        let with_margins = Bus::repeated([
            (Bus::Number(Value::UNKNOWN), width),
            (self.bus(whole), whole.width),
            (Bus::Number(Value::UNKNOWN), width),
        ]);
        Some(with_margins.without_lowest(low))
    }

    fn unary(&self, function: Unary, operand: &Expr) -> Value {
        let value = self.value(operand);
        let number = |result: Option<i128>| result.map_or(Value::UNKNOWN, Value::known);
        let became = |level: bool| {
            let had_level = self.later(-1).value(operand).holds() == Some(level);
            Value::truth(value.holds().map(|holds| holds == level && !had_level))
        };
        match function {
            Unary::Negate => number(value.number().and_then(i128::checked_neg)),
            Unary::Not => Value::truth(value.holds().map(|holds| !holds)),
            Unary::Clog2 => number(
                value
                    .number()
                    .map(|number| (128 - (number.max(1) - 1).leading_zeros()).into()),
            ),
            Unary::Signed => value.signed(operand.width),
            Unary::Unsigned => value.low(operand.width),
            Unary::Rose => became(true),
            Unary::Fell => became(false),
        }
    }

    fn reduce(&self, function: Reduction, operand: &Expr) -> Value {
        let width = operand.width;
        let bus = if width <= MAX_NUMBER_BITS {
            Bus::Number(self.bits(operand, 0, width))
        } else {
            self.bus(operand)
        };
        let tally = bus.tally(width);
        let Tally { ones, unknown } = tally;
        let zeros = tally.zeros(width);
        let truth = |holds: bool| Value::known(holds.into());
        match function {
            Reduction::IsUnknown => truth(unknown > 0),
            Reduction::Or if ones > 0 => truth(true),
            Reduction::And if zeros > 0 => truth(false),
            Reduction::Or | Reduction::And | Reduction::Xor if unknown > 0 => Value::truth(None),
            Reduction::Or | Reduction::And => truth(ones > 0),
            Reduction::Xor => truth(ones % 2 == 1),
            Reduction::CountOnes if unknown == 0 => Value::known(ones as i128),
            Reduction::Index if unknown == 0 && ones == 1 => {
                Value::known(bus.lowest_one(width) as i128)
            }
            Reduction::CountOnes | Reduction::Index => Value::UNKNOWN,
        }
    }
}
