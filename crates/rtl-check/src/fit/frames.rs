//! Fits a config to the frames that one map shows: first the decode, then what is around it, and then the data.

use files::bail;
use sim::{Design, Result};

use super::data::Trials;
use super::guess::Guess;
use super::holds::{PassChoice, typical_pass, with_holds};
use super::observe::{SeenFrame, observe};
use super::overheads::{from_total, with_overheads};
use super::result::Fit;
use super::solve::Target;
use super::{notes, write};
use crate::check::Job;
use crate::fit::solve::solve;
use crate::options::Options;

/// Keeps the frames of the code's length, if the dump has those and others. Returns the options that pick them.
fn pick_frames(
    frames: &mut Vec<SeenFrame>,
    job: &Job,
    design: &Design,
    warnings: &mut Vec<String>,
) -> Result<Options> {
    let mut options = job.options.clone();
    let top_stage = i32::from(design.length().log2()) - 1;
    let is_own = |frame: &SeenFrame| frame.top_stage.is_none_or(|stage| stage == top_stage);
    let Some(other) = frames.iter().find(|frame| !is_own(frame)) else {
        return Ok(options);
    };
    let found = format!(
        "frame {} begins at stage {}, and N = {} at stage {top_stage}",
        other.number,
        other.top_stage.unwrap_or(0),
        design.length().get()
    );
    if !frames.iter().any(is_own) {
        warnings.push(format!(
            "{found}; check the code's length, and `stage` in the map"
        ));
        return Ok(options);
    }
    frames.retain(is_own);
    if job.written.configs.is_empty() {
        warnings.push(format!("{found}; frames of another length are left out"));
        let numbers: Vec<String> = frames
            .iter()
            .map(|frame| frame.number.to_string())
            .collect();
        options.frames = Some(numbers.join(",").parse()?);
    }
    Ok(options)
}

fn notes_on_frames(guess: &Guess, frame: &SeenFrame, has_llrs: bool) -> Vec<String> {
    let mut notes = Vec::new();
    if frame.start.is_none() {
        if !guess.is_stated("frame") {
            notes.push("the cycles around the decode, since the map has no start and done");
        }
    } else if frame.load.words == 0
        && guess
            .settings
            .iter()
            .any(|(path, _)| path.starts_with("frame."))
    {
        notes.push("how the cycles of `frame` divide; only their sums before and after the decode are seen");
    }
    if !has_llrs && !guess.is_stated("llr") {
        notes.push("the arithmetic, which needs `llrs` and `bits` or `values` in the map");
    }
    if !has_llrs && guess.get("list.size").is_some() {
        notes.push("list.size, and the order of ties, which need the same");
    }
    notes.into_iter().map(String::from).collect()
}

pub(super) fn fit_frames(job: &Job, design: &Design) -> Result<Fit> {
    let code = design.code()?;
    let mut observed = observe(job, design)?;
    let mut warnings = Vec::new();
    let mut options = pick_frames(&mut observed.frames, job, design, &mut warnings)?;
    let Some(frame) = observed.frames.first() else {
        bail!(
            "{}: no frame is seen from beginning to end; check `decoding`, `start`, `done` and `reset` in the map, and --frame",
            job.dump.display()
        );
    };

    let architecture = design.architecture();
    let mut guess = with_holds(
        &Guess::new(design.source()),
        &observed.frames,
        code.outer().is_some(),
    );
    let mut undetermined = Vec::new();
    let mut is_timed = true;
    if let (None, Some(start), Some(done)) = (frame.first_cycle, frame.start, frame.done) {
        guess = from_total(&guess, code, frame, done - start - frame.waits_before);
        undetermined.push("nearly all, since only start and done are seen; this is one of many configs that take as long".into());
    } else {
        // Of frames in flight, only the first has the PEs to itself.
        let count = if architecture.in_flight.is_some() {
            1
        } else {
            observed.frames.len()
        };
        let ends_vary = architecture.crc_check.stop_early || architecture.crc_check.retry.is_some();
        let choice = if ends_vary {
            PassChoice::Longest
        } else {
            PassChoice::MostCommonLength
        };
        let cycles = typical_pass(&observed.frames[..count], choice);
        let mut target = Target::new(code, &observed.probe, &cycles);
        // A map that names no operation shows only a total.
        let plain = (!observed.probe.has_operations())
            .then(|| from_total(&guess, code, &SeenFrame::default(), cycles.len() as u64));
        guess = match plain.filter(|plain| target.is_met_by(plain)) {
            Some(plain) => plain,
            None => solve(&mut target, &guess),
        };
        is_timed = target.is_met_by(&guess);
        if is_timed {
            undetermined = notes::of_timing(&target, &guess);
        }
        guess = with_overheads(&guess, code, frame);
    }

    let written = job.written;
    let depends_on_data = guess
        .architecture()
        .is_some_and(|architecture| architecture.depends_on_data());
    let shows_data = written.bits.is_some() || !written.values.is_empty() || depends_on_data;
    if !shows_data && options.has_llrs() {
        warnings.push("the LLRs are not used, since the map has no bits or values".into());
        (options.llrs, options.llr_file) = (None, None);
    }
    let job = Job {
        options: &options,
        ..*job
    };
    let has_llrs = options.has_llrs() || written.llrs.is_some();
    if has_llrs || !written.values.is_empty() {
        let trials = Trials::new(&job);
        let channel_bits = Some(frame.load.bits / design.length().get()).filter(|&bits| bits > 1);
        guess = trials.solve(
            &guess,
            channel_bits,
            design.length().log2().into(),
            is_timed && has_llrs,
        );
        if has_llrs && trials.agrees(&guess) {
            undetermined.extend(notes::of_data(&Trials::new(&job), &guess));
        }
    }
    undetermined.extend(notes_on_frames(&guess, frame, has_llrs));

    let check = job.run(&guess.design()?)?;
    warnings.extend(check.warnings.clone());
    let name = job.dump.file_name().unwrap_or_default().to_string_lossy();
    let heading = match check.passed {
        true => format!(
            "Fitted to {name}: it matches every cycle of {} frame(s).",
            check.frames.len()
        ),
        false => format!("The nearest to {name}. It is NOT exact; `polarsim check` shows where."),
    };
    Ok(Fit {
        exact: check.passed,
        config: write::config(&guess, &heading, &undetermined)?,
        map: None,
        undetermined,
        warnings,
        check,
    })
}
