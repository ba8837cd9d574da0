//! How soon one frame may follow another.

use std::collections::VecDeque;

/// The places in which one context of the decoder holds its frames.
#[derive(Clone)]
struct Places {
    /// How many places have not held a frame yet.
    unused: u64,
    /// The edge at which each other free place was left, the earliest first.
    left_at: VecDeque<u64>,
}

/// The frame before a frame that arrives.
pub(crate) struct Previous {
    /// The frame's own cycles since it began.
    pub(crate) cycles: u64,
    /// The fewest that the model allows.
    pub(crate) least_cycles: u64,
    /// Whether the frame is still under way.
    pub(crate) is_in_flight: bool,
}

/// A frame as it is first seen: at its start, or at its first cycle if the map has no `start`.
pub(crate) struct Arrival {
    pub(crate) edge: u64,
    pub(crate) context: usize,
    /// For how many cycles before this edge the frame must have had its place.
    pub(crate) unseen_cycles: u64,
    pub(crate) previous: Option<Previous>,
}

/// What becomes of a frame that arrives.
pub(crate) struct Admission {
    /// Whether the frame has taken a place, which it must leave later.
    pub(crate) has_place: bool,
    /// Why the model could not have taken the frame yet, if it could not.
    pub(crate) fault: Option<String>,
}

/// The judge of how closely frames follow each other. A frame needs a free place, and some distance from the
/// frame before it.
pub(crate) struct Pace {
    /// How many frames each context holds at once.
    capacity: u64,
    contexts: Vec<Places>,
    /// Whether some frame has followed another as closely as the model allows.
    has_closest_gap: bool,
    has_overlapped: bool,
}

impl Pace {
    /// The pace of a decoder that holds `frames` frames in all, in so many `contexts`.
    pub(crate) fn new(frames: u64, contexts: usize) -> Self {
        let capacity = frames / contexts as u64;
        let places = Places {
            unused: capacity,
            left_at: VecDeque::new(),
        };
        Self {
            capacity,
            contexts: vec![places; contexts],
            has_closest_gap: false,
            has_overlapped: false,
        }
    }

    /// How many frames the decoder holds at once.
    pub(crate) fn places(&self) -> u64 {
        self.capacity * self.contexts.len() as u64
    }

    /// Frees every place, since a reset or a gap hides what became of the frames so far.
    pub(crate) fn forget(&mut self) {
        for places in &mut self.contexts {
            places.unused = self.capacity;
            places.left_at.clear();
        }
    }

    /// Frees a place of `context`, for a frame that may arrive at `edge` or later.
    pub(crate) fn leave(&mut self, context: usize, edge: u64) {
        self.contexts[context].left_at.push_back(edge);
    }

    pub(crate) fn admit(&mut self, arrival: &Arrival) -> Admission {
        let mut admission = self.take_place(arrival);
        if let Some(previous) = &arrival.previous {
            self.has_overlapped |= previous.is_in_flight;
            self.has_closest_gap |= previous.cycles <= previous.least_cycles;
            if previous.cycles < previous.least_cycles {
                admission.fault = Some(format!(
                    "the frame starts {} cycle(s) after the one before, and the model needs {}",
                    previous.cycles, previous.least_cycles
                ));
            }
        }
        admission
    }

    fn take_place(&mut self, arrival: &Arrival) -> Admission {
        let places = &mut self.contexts[arrival.context];
        let mut fault = None;
        if places.unused > 0 {
            places.unused -= 1;
        } else if let Some(left_at) = places.left_at.pop_front() {
            let free_cycles = arrival.edge - left_at;
            if free_cycles < arrival.unseen_cycles {
                fault = Some(format!(
                    "the decode begins {free_cycles} cycle(s) after the model is done with an earlier frame, \
                     and this frame needs {} before its decode",
                    arrival.unseen_cycles
                ));
            }
        } else {
            return Admission {
                has_place: false,
                fault: Some(self.no_place()),
            };
        }
        Admission {
            has_place: true,
            fault,
        }
    }

    fn no_place(&self) -> String {
        if self.contexts.len() > 1 {
            "the frame begins before the last frame of its context is done".into()
        } else if self.capacity == 1 {
            "the frame begins before the one before it is done; a decoder that can do that has \
             frame.double_buffered or in_flight"
                .into()
        } else {
            let capacity = self.capacity;
            format!(
                "{} frames are in flight, and the model holds {capacity}",
                capacity + 1
            )
        }
    }

    /// What the dump has not put to the test, for a design with frames in flight. `has_interval` is whether the
    /// least gap is the design's throughput.
    pub(crate) fn unchecked(&self, has_interval: bool) -> Option<&'static str> {
        let holds_several = self.places() > 1;
        if has_interval && !self.has_closest_gap {
            Some("the initiation interval (no two frames start that close together)")
        } else if holds_several && !self.has_overlapped {
            Some("frames in flight (no two frames overlap)")
        } else {
            None
        }
    }
}
