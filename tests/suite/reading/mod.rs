//! Users' files, in all their shapes.
