//! One decode cycle as the model has it, as the RTL shows it, and whether they agree.

use hw_model::{Op, Phase, Schedule};
use serde::Serialize;
use sim::{Design, Error, Result};

use crate::expr::Expr;
use crate::map::Map;
use crate::sampler::Edges;

const MAX_CYCLES: u64 = 1 << 25;

/// The operations that a map can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Class {
    F,
    G,
    Decide,
    PartialSums,
    /// None of the mapped conditions holds.
    Other,
    /// A condition is X.
    Unknown,
}

impl Class {
    pub(crate) fn of(op: Op) -> Self {
        match op {
            Op::F | Op::Fg => Self::F,
            Op::G | Op::G0 => Self::G,
            Op::Decide(_) => Self::Decide,
            Op::Store | Op::Combine => Self::PartialSums,
            _ => Self::Other,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        ["f", "g", "decide", "partial_sums", "other", "X"][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expected {
    pub(crate) op: Op,
    pub(crate) phase: Phase,
    pub(crate) stage: u8,
    bit: u32,
}

/// The model's cycles, in order.
pub(crate) fn expected(design: &Design) -> Result<Vec<Expected>> {
    let (code, architecture) = (design.code()?, design.architecture());
    if design.tally()?.total() > MAX_CYCLES {
        return Err(Error::new(
            "a frame of over 2^25 cycles is not checked; use a shorter code",
        ));
    }
    // A decoder that skips leading frozen bits starts its counter at the first information bit.
    let first = if architecture.scheduler.policy()?.pruning.skip_leading_frozen {
        code.first_information_bit()
    } else {
        0
    };
    let cycles = Schedule::new(code, architecture)?.map(|activity| {
        let (op, node) = (activity.instruction.op, activity.instruction.node);
        Expected {
            op,
            phase: activity.phase,
            stage: node.stage,
            bit: node.offset.max(first) as u32,
        }
    });
    Ok(cycles.collect())
}

/// A field is `None` where it is X or not mapped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen {
    pub(crate) time: u64,
    pub(crate) class: Class,
    pub(crate) stage: Option<i32>,
    bit: Option<i32>,
}

impl Map<Expr> {
    /// In order of precedence.
    fn conditions(&self) -> impl Iterator<Item = (Class, &Expr)> {
        let all = [
            (Class::F, &self.f),
            (Class::G, &self.g),
            (Class::Decide, &self.decide),
            (Class::PartialSums, &self.partial_sums),
        ];
        all.into_iter()
            .filter_map(|(class, expr)| Some((class, expr.as_ref()?)))
    }

    pub(crate) fn has_operations(&self) -> bool {
        self.conditions().next().is_some()
    }

    /// The class of the model's operation, as far as this map can see it.
    pub(crate) fn visible(&self, op: Op) -> Class {
        if self.conditions().any(|(class, _)| class == Class::of(op)) {
            Class::of(op)
        } else {
            Class::Other
        }
    }

    pub(crate) fn observe(&self, edges: &Edges) -> Seen {
        let class = self.conditions().find_map(|(class, expr)| {
            expr.holds(edges)
                .map_or(Some(Class::Unknown), |holds| holds.then_some(class))
        });
        let number = |expr: &Option<Expr>| expr.as_ref()?.value(edges)?.try_into().ok();
        Seen {
            time: edges.time(),
            class: class.unwrap_or(Class::Other),
            stage: number(&self.stage),
            bit: number(&self.bit_index),
        }
    }

    /// Stage and bit index are judged only where they mean something: while f, g or a mapped decision works.
    fn judges_position(&self, expected: Expected) -> bool {
        expected.phase == Phase::Work
            && (expected.op.uses_pes() || self.visible(expected.op) == Class::Decide)
    }

    /// While the model waits, the RTL may show nothing, or the operation that waits.
    pub(crate) fn agrees(&self, expected: Expected, seen: Seen) -> bool {
        let class = seen.class == self.visible(expected.op)
            || expected.phase != Phase::Work && seen.class == Class::Other;
        let stage = self.stage.is_none()
            || !expected.op.uses_pes()
            || seen.stage == Some(expected.stage.into());
        let bit = self.bit_index.is_none() || seen.bit == Some(expected.bit as i32);
        class && (!self.judges_position(expected) || stage && bit)
    }

    pub(crate) fn describe_seen(&self, seen: Seen) -> String {
        let mut text = if self.has_operations() {
            seen.class.name()
        } else {
            "decoding"
        }
        .to_string();
        for (name, expr, value) in [
            ("stage", &self.stage, seen.stage),
            ("bit", &self.bit_index, seen.bit),
        ] {
            let applies = !self.has_operations()
                || seen.class <= Class::G
                || seen.class == Class::Decide && name == "bit";
            if expr.is_some() && applies {
                text += &format!(
                    ", {name} {}",
                    value.map_or("X".into(), |value| value.to_string())
                );
            }
        }
        text
    }
}

impl std::fmt::Display for Expected {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.phase, self.phase.stall()) {
            (Phase::Before, _) => f.write_str("overhead before ")?,
            (Phase::After, _) => f.write_str("overhead after ")?,
            (_, Some(cause)) => write!(f, "stall ({}) of ", cause.name())?,
            _ => {}
        }
        write!(
            f,
            "{}, stage {}, bit {}",
            self.op.name(),
            self.stage,
            self.bit
        )
    }
}
