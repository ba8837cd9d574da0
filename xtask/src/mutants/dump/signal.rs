//! The signals that a map can name.

/// The operation that a condition of the map shows. The first condition that holds names the cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    F,
    G,
    Decide,
    PartialSums,
    Sort,
    Copy,
    Update,
    Choose,
    Crc,
    Restart,
}

/// What an entry of the map's `values` shows. The names are those of its `of`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    OperandsA,
    PartialSums,
    PeResults,
    Decisions,
}

/// A field of a map that holds an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signal {
    Reset,
    Enable,
    Waiting,
    Start,
    Done,
    Decoding,
    Condition(Class),
    Stage,
    BitIndex,
    LlrsStrobe,
    LlrsValue,
    BitsStrobe,
    BitsValue,
    BitsCount,
    BitsIndex,
    /// This is the `when` of an entry of `values`.
    When(Quantity),
    /// This is the `value` of an entry of `values`.
    Bus(Quantity),
}

/// A part of a frame that has signals of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Start,
    Load,
    Decode,
    Unload,
    Done,
}

impl Phase {
    pub const ALL: [Self; 5] = [
        Self::Start,
        Self::Load,
        Self::Decode,
        Self::Unload,
        Self::Done,
    ];
}

impl Signal {
    /// The signal's field in a map. A dot parts a group, such as `bits`, from a field within it.
    pub fn field(self) -> String {
        let field = match self {
            Self::Reset => "reset",
            Self::Enable => "enable",
            Self::Waiting => "waiting",
            Self::Start => "start",
            Self::Done => "done",
            Self::Decoding => "decoding",
            Self::Condition(Class::F) => "f",
            Self::Condition(Class::G) => "g",
            Self::Condition(Class::Decide) => "decide",
            Self::Condition(Class::PartialSums) => "partial_sums",
            Self::Condition(Class::Sort) => "sort",
            Self::Condition(Class::Copy) => "copy",
            Self::Condition(Class::Update) => "update",
            Self::Condition(Class::Choose) => "choose",
            Self::Condition(Class::Crc) => "crc",
            Self::Condition(Class::Restart) => "restart",
            Self::Stage => "stage",
            Self::BitIndex => "bit_index",
            Self::LlrsStrobe => "llrs.strobe",
            Self::LlrsValue => "llrs.value",
            Self::BitsStrobe => "bits.strobe",
            Self::BitsValue => "bits.value",
            Self::BitsCount => "bits.count",
            Self::BitsIndex => "bits.index",
            Self::When(quantity) => return format!("{quantity:?}.when"),
            Self::Bus(quantity) => return format!("{quantity:?}.value"),
        };
        field.into()
    }

    /// The phase in which the signal is busy. A signal that belongs to no frame has none.
    pub fn phase(self) -> Option<Phase> {
        match self {
            Self::Reset | Self::Enable | Self::Waiting => None,
            Self::Start => Some(Phase::Start),
            Self::LlrsStrobe | Self::LlrsValue => Some(Phase::Load),
            Self::Decoding | Self::Condition(_) | Self::Stage | Self::BitIndex => {
                Some(Phase::Decode)
            }
            Self::When(_) | Self::Bus(_) => Some(Phase::Decode),
            Self::BitsStrobe | Self::BitsValue | Self::BitsCount | Self::BitsIndex => {
                Some(Phase::Unload)
            }
            Self::Done => Some(Phase::Done),
        }
    }

    /// Whether the signal is part of an entry of `values`.
    pub fn is_of_values(self) -> bool {
        matches!(self, Self::When(_) | Self::Bus(_))
    }

    /// The name of the signal's wire. `context` is a number, or `$context` in a map.
    pub fn wire(self, context: &str) -> String {
        let name = self.field().replace('.', "_");
        match self.phase() {
            Some(_) => format!("c{context}_{name}"),
            None => name,
        }
    }
}

/// One signal of one context. A signal that belongs to no frame is in context 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Column {
    pub signal: Signal,
    pub context: usize,
    pub width: u32,
}

impl Column {
    /// The name of the column's wire in a dump.
    pub fn wire(&self) -> String {
        self.signal.wire(&self.context.to_string())
    }
}
