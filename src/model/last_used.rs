//! Keeps what was last worked out for a snapshot, since a slider or a sweep gives the same one again and again.

use std::sync::{Mutex, PoisonError};

use super::{Snapshot, SnapshotKey};

#[derive(Debug)]
pub struct LastUsed<T>(Mutex<Option<(SnapshotKey, T)>>);

impl<T> Default for LastUsed<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T: Clone> LastUsed<T> {
    pub fn get_or(&self, snapshot: &Snapshot, work_out: impl FnOnce() -> T) -> T {
        let slot = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = slot().as_ref().filter(|(own, _)| own.is_of(snapshot)).map(|(_, value)| value.clone());
        known.unwrap_or_else(|| {
            let value = work_out();
            *slot() = Some((snapshot.key(), value.clone()));
            value
        })
    }
}
