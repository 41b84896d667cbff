//! The methodologies against their books.
