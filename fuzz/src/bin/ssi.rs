//! The ssi reader. Whatever it accepts and the writer can write must be read back.
#![no_main]

use singflow_fuzz::ssi::{self, Version};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ssi::is_ssi(bytes);
    drop(ssi::read_trusted(bytes));
    let Ok(document) = ssi::read(bytes) else { return };
    let version = document.version.unwrap_or(Version::OLDEST);
    for written in document.values.iter().filter_map(|value| ssi::write(value, version).ok()) {
        ssi::read(&written).unwrap();
    }
});
