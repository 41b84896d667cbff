//! Work off the UI thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::{Duration, Instant};

use crate::model::Progress;

/// Shorter work is left to finish, so that results keep coming during a drag. Longer work gives way to a newer edit.
const PATIENCE: Duration = Duration::from_millis(150);

/// Starts jobs, and wakes the window when one ends.
#[derive(Clone)]
pub struct Workers {
    ctx: egui::Context,
    started: Arc<AtomicUsize>,
    ended: Arc<AtomicUsize>,
}

/// Counts a job as active until it ends in any way.
struct Active(Workers);

impl Drop for Active {
    fn drop(&mut self) {
        self.0.ended.fetch_add(1, Ordering::SeqCst);
        self.0.ctx.request_repaint();
    }
}

impl Workers {
    pub fn new(ctx: &egui::Context) -> Self {
        Self { ctx: ctx.clone(), started: Arc::default(), ended: Arc::default() }
    }

    pub fn start<T: Send + 'static>(&self, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Job<T> {
        let ((sender, answer), progress) = (channel(), Progress::default());
        self.started.fetch_add(1, Ordering::SeqCst);
        let (active, own_progress) = (Active(self.clone()), progress.clone());
        // If no thread can be had, the sender is dropped and the job shows as lost.
        _ = std::thread::Builder::new().spawn(move || {
            let _active = active;
            let sender = sender;
            _ = sender.send(work(&own_progress));
        });
        Job { answer, progress, started: Instant::now() }
    }

    pub fn started(&self) -> usize {
        self.started.load(Ordering::SeqCst)
    }

    pub fn are_idle(&self) -> bool {
        self.ended.load(Ordering::SeqCst) == self.started()
    }
}

/// Dropping it cancels the work.
pub struct Job<T> {
    answer: Receiver<T>,
    progress: Progress,
    started: Instant,
}

/// A job ended with no answer.
pub struct Lost;

impl Lost {
    pub const MESSAGE: &str = "The work stopped unexpectedly. Your files and settings are as they were.";
}

impl<T> Job<T> {
    pub fn poll(&self) -> Option<Result<T, Lost>> {
        match self.answer.try_recv() {
            Err(TryRecvError::Empty) => None,
            answer => Some(answer.map_err(|_| Lost)),
        }
    }

    pub fn age(&self) -> Duration {
        self.started.elapsed()
    }

    /// How far it is, once it has run long enough for that to be worth showing.
    pub fn slow_progress(&self) -> Option<f32> {
        (self.age() > PATIENCE).then(|| self.progress.fraction())
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// A value that follows a key, worked out in the background. The last one stays until the next is ready.
pub struct Live<K, V> {
    done: Option<(K, V)>,
    running: Option<(K, Job<Option<V>>)>,
    /// The key whose work was cancelled or lost; it is not tried again unasked.
    given_up: Option<K>,
    is_current: bool,
    serial: usize,
}

impl<K, V> Default for Live<K, V> {
    fn default() -> Self {
        Self { done: None, running: None, given_up: None, is_current: false, serial: 0 }
    }
}

impl<K: Clone + PartialEq + Send + 'static, V: Send + 'static> Live<K, V> {
    /// Call each frame. `work` gives `None` if it was cancelled.
    pub fn follow(
        &mut self,
        workers: &Workers,
        key: K,
        work: impl FnOnce(&K, &Progress) -> Option<V> + Send + 'static,
    ) {
        if let Some((own, job)) = self.running.take() {
            match job.poll() {
                Some(Ok(Some(value))) => {
                    self.serial = next_serial();
                    // Freeing a large result takes milliseconds, which a frame cannot spare.
                    if let Some(old) = self.done.replace((own, value)) {
                        workers.start(move |_| drop(old));
                    }
                }
                Some(_) => self.given_up = Some(own),
                None if own != key && job.age() > PATIENCE => {}
                None => self.running = Some((own, job)),
            }
        }
        self.given_up.take_if(|own| *own != key);
        self.is_current = self.done.as_ref().is_some_and(|(own, _)| *own == key);
        if self.is_current {
            self.running = None;
        } else if self.running.is_some() {
            workers.ctx.request_repaint_after(PATIENCE / 2);
        } else if self.given_up.is_none() {
            let own = key.clone();
            self.running = Some((key, workers.start(move |progress| work(&own, progress))));
            workers.ctx.request_repaint_after(PATIENCE);
        }
    }
}

impl<K, V> Live<K, V> {
    /// The newest value, with the key that it is for.
    pub fn latest(&self) -> Option<&(K, V)> {
        self.done.as_ref()
    }

    /// Changes whenever `latest` does.
    pub fn serial(&self) -> usize {
        self.serial
    }

    /// Stops work that nobody is waiting for. The next `follow` starts it again.
    pub fn rest(&mut self) {
        self.running = None;
    }

    pub fn is_current(&self) -> bool {
        self.is_current
    }

    pub fn slow_progress(&self) -> Option<f32> {
        self.running.as_ref()?.1.slow_progress()
    }

    pub fn has_given_up(&self) -> bool {
        self.given_up.is_some()
    }

    pub fn cancel(&mut self) {
        self.given_up = self.running.take().map(|(key, _)| key);
    }

    pub fn retry(&mut self) {
        self.given_up = None;
    }
}

fn next_serial() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// A shared value that equals only itself, which makes it a cheap key.
#[derive(Debug)]
pub struct Same<T>(pub Arc<T>, usize);

impl<T> Same<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(value), next_serial())
    }

    /// Stands for the value in a key, without keeping it alive.
    pub fn serial(&self) -> usize {
        self.1
    }
}

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1)
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl<T> std::ops::Deref for Same<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// A value that is quick enough to work out in a frame, but not in every frame.
pub struct Memo<K, V>(Option<(K, V)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    pub fn get(&mut self, key: K, make: impl FnOnce() -> V) -> &V {
        self.0.take_if(|(own, _)| *own != key);
        &self.0.get_or_insert_with(|| (key, make())).1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_work_gives_way_to_a_newer_key_and_is_never_shown() {
        let (workers, mut live) = (Workers::new(&egui::Context::default()), Live::default());
        let endless_for_one = |key: &u32, progress: &Progress| {
            while *key == 1 && !progress.is_cancelled() {
                std::thread::yield_now();
            }
            Some(key * 10)
        };
        live.follow(&workers, 1, endless_for_one);
        while !live.is_current() || !workers.are_idle() {
            live.follow(&workers, 2, endless_for_one);
            assert_ne!(live.latest(), Some(&(1, 10)));
            std::thread::sleep(Duration::from_millis(1));
        }
        assert_eq!(live.latest(), Some(&(2, 20)));
    }
}
