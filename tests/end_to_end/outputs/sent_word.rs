//! Where a trace says that the sent word is, against what the frames decode to.

use serde_json::Value;

use crate::common::Folder;

const CODE: &str =
    "--set code.length=64 --set code.construction.k=40 --set code.crc=Crc24C --ebn0 5 --frames 40";

/// For each frame, every `paths` record.
fn histories(folder: &Folder) -> Vec<Vec<Value>> {
    let mut frames = vec![Vec::new(); 40];
    for line in folder.read("t.jsonl").lines() {
        let cycle: Value = serde_json::from_str(line).unwrap();
        for paths in cycle["paths"].as_array().into_iter().flatten() {
            let frame = cycle["frame"].as_u64().unwrap() as usize;
            frames[frame - 1].push(paths.clone());
        }
    }
    frames
}

/// No wrong word passes 24 bits of CRC here, so a frame is right just if the sent word is on the last list.
#[test]
fn a_frame_is_wrong_just_if_its_word_was_lost() {
    let folder = Folder::new();
    for design in [
        "nr-scl8",
        "nr-fast-scl8",
        "nr-fast-scl8 --set list.slots=InPlace --set list.sorter=Bitonic",
        "nr-fast-scl8 --set list.resort_cycles=1",
        "nr-scl8 --set list.sort_cycles=0 --set scheduler=TwoBit --set pe.pipeline_cycles=2",
        "nr-adaptive --set crc_check.restart_cycles=0",
    ] {
        let run = folder.json(&format!("run {design} {CODE} --trace t.jsonl"));
        let mut outcomes = Vec::new();
        for (frame, history) in run["frames"]
            .as_array()
            .unwrap()
            .iter()
            .zip(histories(&folder))
        {
            let newest = history.iter().rev().find_map(|paths| paths.get("sent"));
            let is_lost = newest.is_some_and(|sent| sent == "lost");
            assert_eq!(frame["correct"], !is_lost, "{design}: {frame}");
            outcomes.push(is_lost);
        }
        assert!(
            outcomes.contains(&true) && outcomes.contains(&false),
            "{design}"
        );
    }
}

/// Bit by bit, a fork's branch is the bit, so the slot can be worked out from the decoded frame.
#[test]
fn the_slot_is_that_of_the_right_bits() {
    let folder = Folder::new();
    let run = folder.json(&format!("run nr-scl8 {CODE} --trace t.jsonl"));
    for (frame, history) in run["frames"]
        .as_array()
        .unwrap()
        .iter()
        .zip(histories(&folder))
    {
        if frame["correct"] != true {
            continue;
        }
        let mut bits = frame["bits"].as_str().unwrap().bytes();
        let mut slot = 0;
        for paths in history {
            if let Some(branches) = paths["branches"].as_str() {
                let bit = bits.next().unwrap();
                let follows = |&next: &usize| {
                    paths["parents"][next] == slot && branches.as_bytes()[next] == bit
                };
                slot = (0..8).find(follows).unwrap();
            }
            assert_eq!(paths["sent"]["slot"], slot);
        }
        assert_eq!(bits.next(), None);
    }
}
