//! What Singular prints during a call, and what that says about a call that did not complete.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use super::error;
use crate::net::{Failure, FailureKind};

/// How much of the end of the output is kept.
const KEPT: usize = 1 << 16;
const MAX_MESSAGE_LINES: usize = 12;
const ERROR_PREFIX: &str = "   ? ";
/// Singular's status when its allocator fails.
const NO_MEMORY_STATUS: i32 = 14;
/// What GMP, C++, FLINT and NTL say when theirs do.
const NO_MEMORY: [&str; 5] =
    ["no more memory", "Cannot allocate memory", "bad_alloc", "Unable to allocate", "out of memory"];

#[derive(Default)]
pub struct Output {
    tail: Vec<u8>,
    has_fault: bool,
}

impl Output {
    pub fn clear(&mut self) {
        self.tail.clear();
    }

    pub fn push(&mut self, bytes: &[u8]) {
        const FAULT: &[u8] = b"Segment fault/Bus error occurred";
        for line in String::from_utf8_lossy(bytes).lines().filter(|line| !line.trim().is_empty()) {
            tracing::info!("Singular: {line}");
        }
        let unseen = self.tail.len().saturating_sub(FAULT.len());
        self.tail.extend_from_slice(bytes);
        self.has_fault |= self.tail[unseen..].windows(FAULT.len()).any(|window| window == FAULT);
        if self.tail.len() > 2 * KEPT {
            self.tail.drain(..self.tail.len() - KEPT);
        }
    }

    /// Whether Singular has caught a segmentation fault. It carries on afterwards, in an unknown state.
    pub fn has_fault(&self) -> bool {
        self.has_fault
    }

    /// Whether the worker left because it could not undo the previous call.
    pub fn says_spent(&self) -> bool {
        self.tail.trim_ascii_end().ends_with(b"singflow: this worker is spent")
    }

    /// Why a call did not complete. There is no `status` if Singular had to be stopped.
    pub fn explain(&self, status: Option<ExitStatus>, memory_limit: Option<u64>) -> Failure {
        let text = String::from_utf8_lossy(&self.tail);
        let died = self.has_fault || status.is_some_and(|status| !status.success());
        let says_no_memory = text.lines().rev().take(12).any(|line| NO_MEMORY.iter().any(|word| line.contains(word)));
        if status.and_then(|status| status.code()) == Some(NO_MEMORY_STATUS) || (died && says_no_memory) {
            let limit = memory_limit.map(|bytes| format!(": it exceeded the memory limit of {} MB", bytes >> 20));
            return Failure::new(
                FailureKind::Memory,
                format!("Singular ran out of memory{}", limit.unwrap_or_default()),
            );
        }
        let crash = |message: String| Failure::new(FailureKind::Crash, message);
        let message = error_message(&text);
        match status {
            _ if self.has_fault => crash("Singular crashed with a segmentation fault".into()),
            Some(status) if status.signal().is_some() => crash(format!("Singular was killed ({status})")),
            Some(status) if died => {
                let last = text.lines().rfind(|line| !line.trim().is_empty()).map(|line| format!(": {}", line.trim()));
                crash(format!("Singular ended ({status}){}", last.unwrap_or_default()))
            }
            _ if !message.is_empty() => error(message),
            // Singular 4.4 answers SIGTERM exactly as it does `quit`.
            Some(_) => {
                crash("Singular ended during the call: the procedure quit, or the process was terminated".into())
            }
            None => error("the procedure waits for input, which a worker does not have (read(\"\"), pause or ~)"),
        }
    }
}

/// Singular's report of an error, without the lines about unwinding and about our own procedures.
fn error_message(text: &str) -> String {
    let lines = text.lines().filter_map(|line| Some(line.split_once(ERROR_PREFIX)?.1.trim_end()));
    let lines = lines.filter(|line| !line.starts_with("leaving ") && !line.starts_with("last reserved name"));
    let lines = lines.map(|line| line.replace("before :: line", "before line")).filter(|line| !line.contains("@flow"));
    let mut lines: Vec<_> =
        lines.filter(|line| !line.contains("or before STDIN") && !line.contains("/proc/self/fd/")).collect();
    lines.dedup();
    if lines.len() > MAX_MESSAGE_LINES {
        lines.splice(MAX_MESSAGE_LINES / 2..lines.len() - MAX_MESSAGE_LINES / 2, ["...".to_owned()]);
    }
    if lines.is_empty() && text.contains(ERROR_PREFIX) {
        let first = text.split(ERROR_PREFIX).nth(1).and_then(|rest| rest.lines().next());
        lines.extend(first.map(str::to_owned));
    }
    lines.join("\n")
}
