//! Risk figures as tables.
