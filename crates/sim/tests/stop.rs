//! Long work ends when it is asked to.

use sim::ber::{Job, Limits};
use sim::sweep::Sweep;
use sim::{Source, Stop};

fn endless() -> Limits {
    let mut limits = Limits::default();
    limits.max_frames = 1_000_000_000_000;
    limits.min_errors = u64::MAX;
    limits
}

#[test]
fn a_measurement_stops_in_its_next_round() {
    let designs = [Source::open("fig3-p2").unwrap().design().unwrap()];
    let channels = [designs[0].channel()];
    let job = Job::new(&designs, &channels, endless());
    let stop = Stop::default();
    let mut rounds = 0;
    let outcome = stop.watch(|| {
        job.run(|_| {
            rounds += 1;
            stop.raise();
        })
    });
    assert!(outcome.unwrap_err().message().contains("stop"));
    assert_eq!(rounds, 1);
}

#[test]
fn a_sweep_stops_on_every_thread_and_gives_no_partial_result() {
    let source = Source::open("fig3-p2").unwrap();
    let channel = source.design().unwrap().channel();
    let mut sweep = Sweep::new(source, &["pe.count=0:16"]).unwrap();
    sweep.error_rate = Some((channel, endless()));
    let stop = Stop::default();
    // The first point is not valid, so it ends at once.
    let outcome = stop.watch(|| sweep.run(|| stop.raise()));
    assert_eq!(outcome.unwrap_err().message(), "the work was asked to stop");
}
