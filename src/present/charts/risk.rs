//! Risk figures as charts.
