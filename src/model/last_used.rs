//! Keeps what was last worked out from a current index, since a slider or a sweep gives the same one again and again.

use std::sync::{Arc, Mutex, PoisonError};

use super::CurrentIndex;

#[derive(Debug)]
pub struct LastUsed<T>(Mutex<Option<(CurrentIndex, T)>>);

impl<T: Clone> LastUsed<T> {
    pub fn new() -> Self {
        Self(Mutex::new(None))
    }

    pub fn get_or(&self, current: &CurrentIndex, work_out: impl FnOnce() -> T) -> T {
        let slot = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_same = |own: &CurrentIndex| Arc::ptr_eq(&own.holdings, &current.holdings);
        let known = slot().as_ref().filter(|(own, _)| is_same(own)).map(|(_, value)| value.clone());
        known.unwrap_or_else(|| {
            let value = work_out();
            *slot() = Some((current.clone(), value.clone()));
            value
        })
    }
}
