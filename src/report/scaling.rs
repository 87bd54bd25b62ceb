//! Predicts a run's time on 1 to 1024 workers.

use std::num::NonZeroUsize;
use std::sync::Mutex;

use serde::Serialize;

use super::simulation::{Guesses, Simulation};
use super::trace::Trace;

/// How many times longer the calls of unknown duration take in the second simulation.
pub const STRETCH: u32 = 10;

#[derive(Debug, Serialize)]
pub struct Prediction {
    pub workers: usize,
    pub seconds: f64,
    /// Over the prediction for the fewest workers, times their number.
    pub speedup: f64,
    /// If the calls of unknown duration take [`STRETCH`] times as long as guessed.
    pub seconds_if_slower: Option<f64>,
    pub guesses: Guesses,
}

impl Prediction {
    pub fn is_guessed(&self) -> bool {
        self.guesses != Guesses::default() || self.seconds_if_slower != Some(self.seconds)
    }
}

/// For the powers of two and the run's own number of workers, wherever the measured outcomes lead to the end.
pub fn predict(trace: &Trace) -> Vec<Prediction> {
    if trace.history.jobs.iter().all(|job| job.attempts.is_empty()) {
        return Vec::new();
    }
    let mut counts: Vec<usize> = (0..=10).map(|power| 1 << power).chain([trace.workers().max(1)]).collect();
    counts.sort_unstable();
    counts.dedup();
    let overhead = trace.overhead();
    let simulate = |workers| {
        let run = |stretch| {
            Simulation::run(trace, workers, stretch).map(|(time, guesses)| ((time + overhead).as_secs_f64(), guesses))
        };
        let (seconds, guesses) = run(1)?;
        // The stretch changes nothing unless a call of unknown duration got a worker.
        let has_unknown = trace.calls.iter().flatten().any(|call| call.outcome.is_none()) || guesses.never_started > 0;
        let seconds_if_slower = if has_unknown { run(STRETCH).map(|slower| slower.0) } else { Some(seconds) };
        Some(Prediction { workers, seconds, speedup: 0.0, seconds_if_slower, guesses })
    };
    let threads = std::thread::available_parallelism().map_or(1, NonZeroUsize::get).min(4);
    let counts = Mutex::new(counts);
    let next = || counts.lock().ok()?.pop();
    let mut predictions: Vec<_> = std::thread::scope(|scope| {
        let work = || std::iter::from_fn(next).filter_map(simulate).collect::<Vec<_>>();
        let threads: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        threads
            .into_iter()
            .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    predictions.sort_by_key(|prediction| prediction.workers);
    let base = predictions.first().map_or(0.0, |first| first.seconds * first.workers as f64);
    predictions.iter_mut().for_each(|prediction| prediction.speedup = base / prediction.seconds.max(1e-9));
    predictions
}
