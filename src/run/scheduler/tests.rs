use std::collections::BTreeMap;

use proptest::prelude::*;

use super::*;

const NEVER: u64 = u64::MAX;

fn ms(n: u64) -> Duration {
    Duration::from_millis(n)
}

fn ticket(call: u64) -> Ticket {
    Ticket { job: 0, call }
}

/// Plays the workers, a millisecond at a time, and checks that the commands make sense.
#[derive(Default)]
struct Bench {
    scheduler: Scheduler,
    now: u64,
    needs: BTreeMap<Ticket, u64>,
    worked: BTreeMap<Ticket, u64>,
    running: BTreeMap<Ticket, Slot>,
    suspended: BTreeMap<Ticket, NodeId>,
    ended: BTreeMap<Ticket, u64>,
    log: Vec<(u64, Command)>,
}

impl Bench {
    fn new(nodes: &[usize]) -> Self {
        let mut bench = Self::default();
        for (node, &slots) in nodes.iter().enumerate() {
            bench.scheduler.on_node_ready(node, slots, 1000);
        }
        bench
    }

    fn submit(&mut self, ticket: Ticket, lanes: &[(u64, f64)], needs: u64) {
        self.needs.insert(ticket, needs);
        self.scheduler.submit(ticket, 0, lanes.iter().copied(), None, ms(self.now));
    }

    fn dispatch(&mut self) {
        let mut commands = Vec::new();
        self.scheduler.dispatch(ms(self.now), &mut commands);
        for command in commands {
            self.log.push((self.now, command));
            match command {
                Command::Start(ticket, slot) => {
                    self.worked.insert(ticket, 0);
                    self.occupy(ticket, slot);
                }
                Command::Continue(ticket, slot) => {
                    assert_eq!(self.suspended.remove(&ticket), Some(slot.node));
                    self.occupy(ticket, slot);
                }
                Command::Suspend(ticket, node) => {
                    assert_eq!(self.running.remove(&ticket).map(|slot| slot.node), Some(node));
                    self.suspended.insert(ticket, node);
                }
                Command::Evict(ticket, node) => assert_eq!(self.suspended.remove(&ticket), Some(node)),
                Command::Overrun(ticket, _) => assert!(self.running.remove(&ticket).is_some()),
            }
        }
    }

    fn occupy(&mut self, ticket: Ticket, slot: Slot) {
        assert!(self.running.values().all(|other| *other != slot), "two calls share a slot");
        assert_eq!(self.running.insert(ticket, slot), None);
    }

    fn run(&mut self, millis: u64) {
        self.dispatch();
        for _ in 0..millis {
            self.now += 1;
            let mut due = self.scheduler.wake_at().is_some_and(|time| time <= ms(self.now));
            for ticket in self.running.clone().into_keys() {
                *self.worked.entry(ticket).or_default() += 1;
                if self.worked[&ticket] == self.needs[&ticket] {
                    self.running.remove(&ticket);
                    self.ended.insert(ticket, self.now);
                    self.scheduler.remove(ticket, ms(self.now));
                    due = true;
                }
            }
            if due {
                self.dispatch();
            }
        }
    }

    fn starts(&self) -> Vec<(u64, u64)> {
        let start = |(time, command): &(u64, Command)| match command {
            Command::Start(ticket, _) => Some((ticket.call, *time)),
            _ => None,
        };
        self.log.iter().filter_map(start).collect()
    }
}

#[test]
fn calls_of_one_lane_start_by_rank_then_arrival_and_never_yield() {
    let mut bench = Bench::new(&[1]);
    for (call, rank) in [(0, 5), (1, -1), (2, 5), (3, 0)] {
        bench.needs.insert(ticket(call), 100);
        bench.scheduler.submit(ticket(call), rank, [], None, ms(0));
    }
    bench.run(400);
    assert_eq!(bench.starts(), [(1, 0), (3, 100), (0, 200), (2, 300)]);
    assert_eq!(bench.log.len(), 4);
}

#[test]
fn a_rival_that_never_ends_starves_nobody_on_one_worker() {
    let mut bench = Bench::new(&[1]);
    bench.submit(ticket(0), &[(0, 1.0)], NEVER);
    bench.submit(ticket(1), &[(1, 1.0)], 500);
    bench.run(1100);
    assert!(bench.ended.contains_key(&ticket(1)));
}

#[test]
fn a_favourite_runs_undisturbed_at_first_and_then_gets_its_share() {
    let mut bench = Bench::new(&[1]);
    bench.submit(ticket(0), &[(0, 1.0)], NEVER);
    bench.submit(ticket(1), &[(1, 16.0)], NEVER);
    bench.run(34_000);
    assert_eq!(bench.starts(), [(1, 0), (0, 410)]);
    assert!((1800..2200).contains(&bench.worked[&ticket(0)]), "{:?}", bench.worked);
}

#[test]
fn a_favourite_takes_a_spare_slot_back_at_once() {
    let mut bench = Bench::new(&[2]);
    bench.submit(ticket(0), &[(0, 16.0)], NEVER);
    bench.submit(ticket(1), &[(1, 1.0)], NEVER);
    bench.run(2);
    bench.submit(ticket(2), &[(0, 16.0)], 50);
    bench.run(60);
    assert_eq!(bench.starts(), [(0, 0), (1, 0), (2, 2)]);
    assert!(bench.running.contains_key(&ticket(1)));
}

#[test]
fn a_race_inside_one_job_is_fair_whatever_other_jobs_do() {
    let mut bench = Bench::new(&[2]);
    bench.submit(ticket(0), &[], NEVER);
    bench.submit(ticket(1), &[], NEVER);
    bench.submit(Ticket { job: 1, call: 0 }, &[(0, 1.0)], NEVER);
    bench.submit(Ticket { job: 1, call: 1 }, &[(1, 1.0)], 100);
    bench.run(400);
    assert!(bench.ended.contains_key(&Ticket { job: 1, call: 1 }));
}

#[test]
fn short_jobs_get_a_slot_each_before_any_gets_two() {
    let mut bench = Bench::new(&[2]);
    bench.submit(ticket(0), &[], 80);
    bench.run(70);
    bench.submit(ticket(1), &[], 10);
    for call in [2, 3] {
        bench.submit(Ticket { job: 1, call }, &[], 50);
    }
    bench.run(15);
    assert_eq!(bench.starts(), [(0, 0), (2, 70), (1, 80)]);
}

#[test]
fn a_time_budget_does_not_count_suspension() {
    let mut bench = Bench::new(&[1]);
    bench.needs.insert(ticket(0), NEVER);
    bench.scheduler.submit(ticket(0), 0, [(0, 1.0)], Some(ms(300)), ms(0));
    bench.submit(ticket(1), &[(1, 1.0)], NEVER);
    bench.run(1000);
    assert_eq!(bench.worked[&ticket(0)], 300);
    assert!(bench.log.iter().any(|(time, command)| *time > 500 && *command == Command::Overrun(ticket(0), 0)));
}

#[test]
fn many_rivals_leave_few_suspended_and_the_one_that_can_end_does() {
    let mut bench = Bench::new(&[1]);
    for call in 0..30 {
        bench.submit(ticket(call), &[(call, 1.0)], if call == 29 { 200 } else { NEVER });
    }
    for _ in 0..300 {
        bench.run(100);
        assert!(bench.suspended.len() <= 8);
    }
    assert!(bench.ended.contains_key(&ticket(29)));
}

#[test]
fn a_suspended_call_that_holds_too_much_memory_is_evicted() {
    let mut bench = Bench::new(&[1]);
    bench.submit(ticket(0), &[(0, 1.0)], NEVER);
    bench.submit(ticket(1), &[(1, 1.0)], NEVER);
    bench.run(35);
    bench.scheduler.weigh(ticket(0), 1001);
    bench.dispatch();
    assert_eq!(bench.log.last(), Some(&(35, Command::Evict(ticket(0), 0))));
}

#[test]
fn the_calls_of_a_lost_node_move_to_another() {
    let mut bench = Bench::new(&[1, 1]);
    bench.submit(ticket(0), &[], 10);
    bench.submit(ticket(1), &[], 10);
    bench.run(5);
    assert_eq!(bench.scheduler.on_node_lost(1, ms(5)), [ticket(1)]);
    bench.running.remove(&ticket(1));
    bench.run(20);
    assert_eq!(bench.log.last(), Some(&(10, Command::Start(ticket(1), Slot { node: 0, index: 0 }))));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: prop::test_runner::RngSeed::Fixed(6), ..ProptestConfig::default() })]

    #[test]
    fn every_call_ends_and_no_slot_is_shared(
        nodes in prop::collection::vec(1..3usize, 1..4),
        calls in prop::collection::vec((0..3usize, prop::collection::vec(0..4u64, 0..3), 1..120u64, 0..20u64), 1..30),
    ) {
        let mut bench = Bench::new(&nodes);
        for (call, (job, lanes, needs, pause)) in calls.iter().enumerate() {
            let lanes: Vec<_> = lanes.iter().map(|&id| (id, [0.5, 1.0, 1.0, 16.0][id as usize])).collect();
            bench.submit(Ticket { job: *job, call: call as u64 }, &lanes, *needs);
            bench.run(*pause);
        }
        bench.run(3 * calls.iter().map(|call| call.2).sum::<u64>());
        prop_assert_eq!(bench.ended.len(), calls.len());
        prop_assert_eq!(bench.scheduler.running() + bench.scheduler.waiting(), 0);
    }
}
