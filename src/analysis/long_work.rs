//! Threads for sweeps and replays. On the shared ones, reading a file would have to wait behind them.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static THREADS: LazyLock<Option<ThreadPool>> = LazyLock::new(|| ThreadPoolBuilder::new().build().ok());
    match &*THREADS {
        Some(threads) => threads.install(work),
        None => work(),
    }
}
