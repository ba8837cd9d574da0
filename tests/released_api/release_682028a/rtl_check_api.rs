use rtl_check::*;

#[test]
fn functions_and_variants() {
    signatures! {
        quiet_guarded_panics => fn();
    }
}

#[test]
fn fields() {
    fields!(FrameReport { least_cycles: Option<u64> });
    fields!(Report { frames_reset: u64 });
    fields!(Testbench {
        wires: Vec<Wire>,
        scope: Option<String>,
        clocking: Clocking,
        tick_exponent: i8,
    });
    fields!(Wire {
        name: String,
        width: usize,
        signed: bool
    });
}
