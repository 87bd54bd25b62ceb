//! The reader and checker of nets. A form feed separates the files of one input.
#![no_main]

use singflow_fuzz::net::{Body, Net};

/// What the engine relies on: each index is in range.
fn check(net: &Net) {
    let ports = net.inputs.iter().chain(&net.outputs).filter_map(|port| port.place);
    assert!(ports.into_iter().all(|place| place < net.places.len()));
    for transition in &net.transitions {
        let sources = transition.inputs.iter().filter_map(|input| Some(input.source?.place()));
        let targets = transition.outputs.iter().filter_map(|output| Some(output.target?.place()));
        assert!(sources.chain(targets).all(|place| place < net.places.len()));
        if let Body::Net(inner) = &transition.body {
            assert_eq!((inner.inputs.len(), inner.outputs.len()), (transition.inputs.len(), transition.outputs.len()));
            check(inner);
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = singflow_fuzz::text::decode(bytes);
    if let Some(workflow) = singflow_fuzz::load(&text.splitn(8, '\x0c').collect::<Vec<_>>()) {
        check(&workflow.net);
    }
});
