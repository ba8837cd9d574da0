//! Explains a difference in the cycles of a list or of a CRC check.

use sim::Design;

use crate::judge::Class;
use crate::report::Share;

const FIELDS: [(Class, &str); 6] = [
    (
        Class::Sort,
        "list.sort_cycles, list.resort_cycles and list.max_forks",
    ),
    (Class::Copy, "list.copy_cycles"),
    (Class::Update, "list.update_cycles"),
    (Class::Choose, "list.choose_cycles"),
    (Class::Crc, "crc_check.try_cycles"),
    (
        Class::Restart,
        "crc_check.retry and crc_check.restart_cycles",
    ),
];

pub(super) fn list_hints(design: &Design, shares: &[Share]) -> Vec<String> {
    let mut hints = Vec::new();
    for share in shares.iter().filter(|share| share.model != share.rtl) {
        if let Some((class, fields)) = FIELDS.iter().find(|(class, _)| *class == share.op) {
            hints.push(format!(
                "`{}` takes {} cycles, and {} in the model: see {fields}",
                class.name(),
                share.rtl,
                share.model
            ));
        }
    }
    if design.architecture().depends_on_data() {
        hints.push(
            "copies, tries and retries depend on every metric and on the order of equal ones: see \
             llr, list.metric_bits, list.sorter, list.slots and list.output_ties"
                .into(),
        );
    }
    hints
}
