//! Walks of the tree that the designs of a sweep share.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hw_model::{Census, Policy};

use super::config::CodeSection;
use crate::Result;

/// Only the newest so many walks are kept.
const KEPT: usize = 1024;

/// All that a walk depends on.
#[derive(Debug, PartialEq)]
pub(crate) struct Subject {
    pub(crate) code: CodeSection,
    /// The config's file, which a path in `code` is relative to.
    pub(crate) config_path: Option<PathBuf>,
    pub(crate) policy: Policy,
}

#[derive(Debug)]
pub(crate) struct Walk {
    subject: Subject,
    pub(crate) information_bits: OnceLock<Result<u64>>,
    pub(crate) census: OnceLock<Result<Census>>,
}

/// The newest first.
#[derive(Debug, Default)]
pub(crate) struct Walks(Mutex<VecDeque<Arc<Walk>>>);

impl Walks {
    pub(crate) fn of(&self, subject: Subject) -> Arc<Walk> {
        let mut walks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = walks.iter().find(|walk| walk.subject == subject) {
            return known.clone();
        }
        let walk = Arc::new(Walk {
            subject,
            information_bits: OnceLock::new(),
            census: OnceLock::new(),
        });
        walks.push_front(walk.clone());
        walks.truncate(KEPT);
        walk
    }
}
