//! The header of a GHW file, and the scopes and signals that it declares.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::rc::Rc;

use files::Result;

use super::body::Body;
use super::input::{Input, damaged, unsupported};
use super::strings::Strings;
use super::types::{Bounds, Coding, Shape, Type, Types};
use crate::dump::{Declarations, Indices, Kind, Literal, MAX_WIDTH, Signal, Timescale};

// The kinds of entry in the hierarchy, as GHDL numbers them.
const END: u8 = 0;
const BLOCK: u8 = 3;
const GENERATE_IF: u8 = 4;
const GENERATE_FOR: u8 = 5;
const INSTANCE: u8 = 6;
const PACKAGE: u8 = 7;
const PROCESS: u8 = 13;
const GENERIC: u8 = 14;
const END_OF_SCOPE: u8 = 15;
const SIGNAL: u8 = 16;
const LAST_KIND_OF_PORT: u8 = 21;

/// The signals that have been read so far, and the scalars that they are made of.
struct Hierarchy {
    input: Input,
    /// The highest number that the file says a scalar has.
    last_scalar: usize,
    /// The coding of each scalar, by its number in the file.
    codings: BTreeMap<usize, Coding>,
    /// The id of the signal that has these scalars, from left to right. A port shares the id of its signal.
    ids: HashMap<Vec<usize>, usize>,
    signals: Vec<Signal>,
}

impl Hierarchy {
    /// Reads the numbers of a signal's scalars, and returns the signal's id.
    fn scalars(&mut self, coding: Coding, count: usize) -> Result<usize> {
        // A scalar has an entry in `codings`, and several in the tables of the body.
        const BYTES_FOR_A_SCALAR: usize = 128;
        let mut scalars = Vec::new();
        for _ in 0..count {
            let scalar = self.input.unsigned()?;
            if !(1..=self.last_scalar).contains(&scalar) {
                return Err(damaged());
            }
            match self.codings.insert(scalar, coding) {
                None => self.input.reserve(BYTES_FOR_A_SCALAR)?,
                Some(earlier) if earlier == coding => self.input.reserve(size_of::<usize>())?,
                Some(_) => return Err(damaged()),
            }
            scalars.push(scalar);
        }
        let next_id = self.ids.len();
        Ok(*self.ids.entry(scalars).or_insert(next_id))
    }

    fn add(&mut self, signal: Signal) -> Result<()> {
        self.input
            .reserve(size_of::<Signal>() + signal.name.len())?;
        self.signals.push(signal);
        Ok(())
    }

    fn scalar(&mut self, name: &str, coding: Coding, literals: &[Rc<str>]) -> Result<()> {
        let width = coding.width();
        let mut signal = Signal::new(&[], name, width, self.scalars(coding, 1)?);
        signal.signed = matches!(coding, Coding::Integer(_));
        if coding == Coding::Real {
            signal.kind = Kind::Real;
        }
        for (value, name) in literals.iter().enumerate() {
            self.input.reserve(2 * size_of::<Literal>() + name.len())?;
            signal.literals.push(Literal {
                name: name.to_string(),
                digits: format!("{value:0width$b}"),
            });
        }
        self.add(signal)
    }

    fn vector(&mut self, name: &str, coding: Coding, indices: Indices) -> Result<()> {
        let Indices { left, right } = indices;
        if left.abs_diff(right) >= MAX_WIDTH as u64 {
            return Err(damaged());
        }
        let id = self.scalars(coding, indices.width())?;
        let reference = format!("{name}[{left}:{right}]");
        self.add(Signal::new(&[], &reference, indices.width(), id))
    }

    /// Reads a VHDL signal. Each vector of logic levels within it, and each other scalar, becomes a
    /// [`Signal`]. Every part that is not empty takes a byte of the file, which ends a loop over damaged
    /// bounds.
    fn declare(&mut self, name: &str, of: &Type) -> Result<()> {
        if of.is_open {
            return Err(damaged());
        }
        if of.is_empty {
            return Ok(());
        }
        match &of.shape {
            Shape::Scalar { coding, literals } => self.scalar(name, *coding, literals)?,
            Shape::Array { element, bounds } => {
                if let Bounds::Given(indices) = bounds {
                    self.array(name, element, *indices)?;
                }
            }
            Shape::Record(fields) => {
                for field in fields {
                    self.declare(&joined(name, &field.name)?, &field.of)?;
                }
            }
        }
        Ok(())
    }

    fn array(&mut self, name: &str, element: &Type, indices: Indices) -> Result<()> {
        if let Shape::Scalar { coding, .. } = element.shape
            && let Coding::Logic(_) = coding
        {
            return self.vector(name, coding, indices);
        }
        let step = if indices.is_descending() { -1 } else { 1 };
        let mut index = indices.left;
        loop {
            self.declare(&format!("{name}[{index}]"), element)?;
            if index == indices.right {
                return Ok(());
            }
            index += step;
        }
    }

    /// Reads the value that tells one pass of a `for … generate` from the others.
    fn generate_index(&mut self, types: &Types) -> Result<String> {
        let Shape::Scalar { coding, .. } = types.named(&mut self.input)?.shape else {
            return Err(damaged());
        };
        match coding {
            Coding::Logic(_) | Coding::Enumeration(_) => Ok(self.input.byte()?.to_string()),
            Coding::Integer(_) => Ok(self.input.signed()?.to_string()),
            Coding::Real => Err(damaged()),
        }
    }

    fn read(&mut self, strings: &Strings, types: &Types) -> Result<()> {
        let mut scope = String::new();
        // For each open scope, this has the length that `scope` had before it.
        let mut outer_lengths = Vec::new();
        loop {
            match self.input.byte()? {
                END => return Ok(()),
                END_OF_SCOPE => scope.truncate(outer_lengths.pop().ok_or_else(damaged)?),
                PROCESS => drop(strings.named(&mut self.input)?),
                kind @ (BLOCK | GENERATE_IF | GENERATE_FOR | INSTANCE | PACKAGE | GENERIC) => {
                    outer_lengths.push(scope.len());
                    scope = joined(&scope, &strings.named(&mut self.input)?)?;
                    if kind == GENERATE_FOR {
                        scope += &format!("({})", self.generate_index(types)?);
                    }
                }
                SIGNAL..=LAST_KIND_OF_PORT => {
                    let name = joined(&scope, &strings.named(&mut self.input)?)?;
                    let of = types.named(&mut self.input)?;
                    self.declare(&name, &of)?;
                }
                _ => return Err(damaged()),
            }
        }
    }
}

/// Puts a name into its scope. The limit on the length also limits how deep scopes can nest.
fn joined(scope: &str, name: &str) -> Result<String> {
    const MAX_NAME_BYTES: usize = 1 << 16;
    if scope.len() + name.len() > MAX_NAME_BYTES {
        return Err(unsupported("a name of over 65,536 characters"));
    }
    match (scope, name) {
        (_, "") => Err(damaged()),
        ("", _) => Ok(name.into()),
        _ => Ok(format!("{scope}.{name}")),
    }
}

/// Reads the first 16 bytes, and returns the minor version of the format.
fn version(input: &mut Input) -> Result<u8> {
    const LITTLE_ENDIAN: u8 = 1;
    input.expect(b"GHDLwave\n\x10\0")?;
    match input.bytes()? {
        [
            version @ (0 | 1),
            LITTLE_ENDIAN,
            _word_bytes,
            _offset_bytes,
            0,
        ] => Ok(version),
        _ => Err(damaged()),
    }
}

pub(in crate::dump) fn open(path: &Path, declared: &mut Declarations) -> Result<Body> {
    const FEMTOSECONDS: i8 = -15;
    let mut input = Input::open(path)?;
    let has_units = version(&mut input)? > 0;
    let strings = Strings::read(&mut input)?;
    let types = Types::read(&mut input, &strings, has_units)?;

    input.expect(b"HIE\0\0\0\0\0")?;
    let _scopes = input.count()?;
    let _signals = input.count()?;
    let mut hierarchy = Hierarchy {
        last_scalar: input.count()? as usize,
        input,
        codings: BTreeMap::new(),
        ids: HashMap::new(),
        signals: Vec::new(),
    };
    hierarchy.read(&strings, &types)?;
    hierarchy.input.expect(b"EOH\0")?;

    declared.signals = hierarchy.signals;
    declared.timescale = Timescale(Some(FEMTOSECONDS));
    Ok(Body::new(hierarchy.input, hierarchy.codings, hierarchy.ids))
}
