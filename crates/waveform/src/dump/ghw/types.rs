//! The table of a GHW file's VHDL types.

use std::rc::Rc;

use files::Result;

use super::input::{Input, damaged, unsupported};
use super::strings::Strings;
use crate::dump::Indices;

// The kinds of type, as GHDL numbers them.
const BOOLEAN: u8 = 22;
const ENUMERATION: u8 = 23;
const INTEGER_32: u8 = 25;
const INTEGER_64: u8 = 26;
const REAL: u8 = 27;
const PHYSICAL_32: u8 = 28;
const PHYSICAL_64: u8 = 29;
const ARRAY: u8 = 31;
const RECORD: u8 = 32;
const SCALAR_SUBTYPE: u8 = 34;
const ARRAY_SUBTYPE: u8 = 35;
const UNBOUNDED_ARRAY_SUBTYPE: u8 = 37;
const RECORD_SUBTYPE: u8 = 38;
const UNBOUNDED_RECORD_SUBTYPE: u8 = 39;

/// The most arrays and records that may lie within each other. It limits every recursion over a type.
const MAX_DEPTH: usize = 64;

/// How the values of a scalar are written in the file, and what they stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coding {
    /// A byte that picks one of these logic levels.
    Logic(&'static [u8]),
    /// A byte that picks one of this many names.
    Enumeration(usize),
    /// A signed number of this many bits.
    Integer(usize),
    Real,
}

impl Coding {
    /// The number of bits that a value has in a signal.
    pub(super) fn width(self) -> usize {
        match self {
            Self::Logic(_) | Self::Real => 1,
            Self::Enumeration(names) => names.next_power_of_two().ilog2().max(1) as usize,
            Self::Integer(bits) => bits,
        }
    }
}

/// The indices of an array.
#[derive(Clone, Copy)]
pub(super) enum Bounds {
    /// A subtype must still give the indices.
    Open,
    /// The array has no elements.
    Null,
    Given(Indices),
}

/// A field of a record.
#[derive(Clone)]
pub(super) struct Field {
    pub(super) name: Rc<str>,
    pub(super) of: Rc<Type>,
}

/// What a type is made of.
pub(super) enum Shape {
    /// A single value. `literals` has the names of an enumeration's values, and is otherwise empty.
    Scalar {
        coding: Coding,
        literals: Vec<Rc<str>>,
    },
    Array {
        element: Rc<Type>,
        bounds: Bounds,
    },
    /// The fields of a record, without those that have no scalars.
    Record(Vec<Field>),
}

/// A VHDL type, with the facts that would otherwise take a walk over all its parts.
pub(super) struct Type {
    pub(super) shape: Shape,
    /// Whether some array within the type still lacks its indices.
    pub(super) is_open: bool,
    /// Whether a signal of the type has no scalars.
    pub(super) is_empty: bool,
    depth: usize,
}

impl Type {
    fn new(mut shape: Shape, input: &mut Input) -> Result<Rc<Self>> {
        let mut is_open = false;
        let mut is_empty = false;
        let mut depth = 0;
        match &mut shape {
            Shape::Scalar { .. } => {}
            Shape::Array { element, bounds } => {
                is_open = element.is_open || matches!(bounds, Bounds::Open);
                is_empty = element.is_empty || matches!(bounds, Bounds::Null);
                depth = element.depth + 1;
            }
            Shape::Record(fields) => {
                fields.retain(|field| field.of.is_open || !field.of.is_empty);
                is_open = fields.iter().any(|field| field.of.is_open);
                is_empty = fields.is_empty();
                for field in fields {
                    depth = depth.max(field.of.depth + 1);
                }
            }
        }
        if depth > MAX_DEPTH {
            return Err(unsupported("types that are nested over 64 deep"));
        }
        input.reserve(2 * size_of::<Self>())?;
        Ok(Rc::new(Self {
            shape,
            is_open,
            is_empty,
            depth,
        }))
    }

    /// Reads the ranges that the type lacks, and returns the type that has them.
    fn bounded(self: &Rc<Self>, input: &mut Input) -> Result<Rc<Self>> {
        if !self.is_open {
            return Ok(self.clone());
        }
        let shape = match &self.shape {
            Shape::Scalar { .. } => return Ok(self.clone()),
            Shape::Array { element, .. } => Shape::Array {
                bounds: range(input)?,
                element: element.bounded(input)?,
            },
            Shape::Record(fields) => {
                input.reserve(fields.len() * size_of::<Field>())?;
                let mut fields = fields.clone();
                for field in &mut fields {
                    field.of = field.of.bounded(input)?;
                }
                Shape::Record(fields)
            }
        };
        Self::new(shape, input)
    }
}

/// Reads a range. A range of reals bounds no array, and is given as open.
fn range(input: &mut Input) -> Result<Bounds> {
    const DOWNTO: u8 = 0x80;
    let kind = input.byte()?;
    let (left, right) = match kind & !DOWNTO {
        BOOLEAN | ENUMERATION => (input.byte()?.into(), input.byte()?.into()),
        INTEGER_32 | INTEGER_64 | PHYSICAL_32 | PHYSICAL_64 => (input.signed()?, input.signed()?),
        REAL => return input.bytes::<16>().map(|_| Bounds::Open),
        _ => return Err(damaged()),
    };
    let is_null = if kind & DOWNTO == 0 {
        left > right
    } else {
        left < right
    };
    if is_null {
        return Ok(Bounds::Null);
    }
    Ok(Bounds::Given(Indices { left, right }))
}

fn scalar(coding: Coding) -> Shape {
    Shape::Scalar {
        coding,
        literals: Vec::new(),
    }
}

/// Whether the names of an enumeration are these logic levels, as in `'0'` and `'1'`.
fn are_levels(literals: &[Rc<str>], levels: &[u8]) -> bool {
    let is_level = |(name, level): (&Rc<str>, &u8)| {
        name.trim_matches('\'')
            .as_bytes()
            .eq_ignore_ascii_case(&[*level])
    };
    literals.len() == levels.len() && literals.iter().zip(levels).all(is_level)
}

fn enumeration(input: &mut Input, strings: &Strings) -> Result<Shape> {
    const STD_ULOGIC: &[u8] = b"ux01zwlh-";
    const BIT: &[u8] = b"01";
    let count @ 1..=256 = input.unsigned()? else {
        return Err(damaged());
    };
    input.reserve(2 * count * size_of::<Rc<str>>())?;
    let mut literals = Vec::new();
    for _ in 0..count {
        literals.push(strings.named(input)?);
    }
    for levels in [STD_ULOGIC, BIT] {
        if are_levels(&literals, levels) {
            return Ok(scalar(Coding::Logic(levels)));
        }
    }
    Ok(Shape::Scalar {
        coding: Coding::Enumeration(count),
        literals,
    })
}

/// The types, in the order of their numbers. A type can refer only to earlier ones, so none holds itself.
pub(super) struct Types(Vec<Rc<Type>>);

impl Types {
    /// Reads the table. `has_units` says whether the file's version lists the units of physical types.
    pub(super) fn read(input: &mut Input, strings: &Strings, has_units: bool) -> Result<Self> {
        input.expect(b"TYP\0\0\0\0\0")?;
        let mut types = Self(Vec::new());
        for _ in 0..input.count()? {
            input.reserve(2 * size_of::<Rc<Type>>())?;
            let next = types.next_type(input, strings, has_units)?;
            types.0.push(next);
        }
        input.expect(&[0])?;

        // This section says which types are `boolean`, `bit` and `std_ulogic`. Their names tell that too.
        input.expect(b"WKT\0\0\0\0\0")?;
        while input.byte()? != 0 {
            types.named(input)?;
        }
        Ok(types)
    }

    /// Reads the number of a type, which counts from 1, and returns that type.
    pub(super) fn named(&self, input: &mut Input) -> Result<Rc<Type>> {
        let index = input.unsigned()?.checked_sub(1).ok_or_else(damaged)?;
        self.0.get(index).cloned().ok_or_else(damaged)
    }

    fn next_type(&self, input: &mut Input, strings: &Strings, has_units: bool) -> Result<Rc<Type>> {
        let kind = input.byte()?;
        let _name = strings.named(input)?;
        let shape = match kind {
            BOOLEAN | ENUMERATION => enumeration(input, strings)?,
            INTEGER_32 => scalar(Coding::Integer(32)),
            INTEGER_64 => scalar(Coding::Integer(64)),
            REAL => scalar(Coding::Real),
            PHYSICAL_32 => return Err(unsupported("a physical type of 32 bits")),
            PHYSICAL_64 => {
                let units = if has_units { input.unsigned()? } else { 0 };
                for _ in 0..units {
                    let _unit = strings.named(input)?;
                    let _size = input.signed()?;
                }
                scalar(Coding::Integer(64))
            }
            ARRAY => {
                let element = self.named(input)?;
                if input.unsigned()? != 1 {
                    return Err(unsupported("an array of several dimensions"));
                }
                let _index_type = self.named(input)?;
                Shape::Array {
                    element,
                    bounds: Bounds::Open,
                }
            }
            RECORD => {
                let mut fields = Vec::new();
                for _ in 0..input.unsigned()? {
                    input.reserve(2 * size_of::<Field>())?;
                    fields.push(Field {
                        name: strings.named(input)?,
                        of: self.named(input)?,
                    });
                }
                Shape::Record(fields)
            }
            SCALAR_SUBTYPE => {
                let base = self.named(input)?;
                range(input)?;
                return Ok(base);
            }
            ARRAY_SUBTYPE | RECORD_SUBTYPE => return self.named(input)?.bounded(input),
            UNBOUNDED_ARRAY_SUBTYPE | UNBOUNDED_RECORD_SUBTYPE => return self.named(input),
            _ => return Err(unsupported("an unknown kind of type")),
        };
        Type::new(shape, input)
    }
}
