//! What is counted on a code's tree, kept so that the designs of a sweep walk each tree only once.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hw_model::{Census, Policy};

use super::config::CodeSection;
use crate::Result;

/// The cache keeps the counts of this many trees.
const KEPT: usize = 1024;

/// All that a pruned tree depends on.
#[derive(Debug, PartialEq)]
pub(crate) struct Subject {
    pub(crate) code: CodeSection,
    /// The config's file, which a path in `code` is relative to.
    pub(crate) config_path: Option<PathBuf>,
    pub(crate) policy: Policy,
}

/// The counts of one tree. Each is worked out by the first design that needs it.
#[derive(Debug)]
pub(crate) struct TreeCounts {
    subject: Subject,
    pub(crate) information_bits: OnceLock<Result<u64>>,
    pub(crate) census: OnceLock<Result<Census>>,
}

/// The counts of the trees that were met last, with the newest first.
#[derive(Debug, Default)]
pub(crate) struct CountCache(Mutex<VecDeque<Arc<TreeCounts>>>);

impl CountCache {
    /// The counts of this tree. They are still empty if the tree is new.
    pub(crate) fn of(&self, subject: Subject) -> Arc<TreeCounts> {
        let mut trees = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = trees.iter().find(|counts| counts.subject == subject) {
            return known.clone();
        }
        let counts = Arc::new(TreeCounts {
            subject,
            information_bits: OnceLock::new(),
            census: OnceLock::new(),
        });
        trees.push_front(counts.clone());
        trees.truncate(KEPT);
        counts
    }
}
