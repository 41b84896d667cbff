//! A cell that can be read in two ways.

/// What a cell means under each of two conventions, such as a decimal point and a decimal comma.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Readings<T>(pub [Option<T>; 2]);

impl<T: Copy + PartialEq> Readings<T> {
    pub const NONE: Self = Self([None, None]);

    pub fn both(value: T) -> Self {
        Self([Some(value); 2])
    }

    /// The convention that it can only be in.
    pub fn evidence(self) -> Option<usize> {
        match self.0 {
            [Some(_), None] => Some(0),
            [None, Some(_)] => Some(1),
            _ => None,
        }
    }

    pub fn is_ambiguous(self) -> bool {
        matches!(self.0, [Some(a), Some(b)] if a != b)
    }
}
