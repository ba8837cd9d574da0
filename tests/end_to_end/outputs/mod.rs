//! What the commands write: results of long jobs, pictures and traces.

mod jobs;
mod pictures;
mod sent_word;
mod traces;
