//! A MAT-file is refused, or each matrix that is read from it has the size that its list gives.
#![no_main]

use dvsf::mat::MatFile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    dvsf::memory::set_limit(1 << 26);
    let Ok(file) = MatFile::parse(bytes) else { return };
    _ = file.problem();
    let variables = file.variables().unwrap_or_default();
    for variable in variables.iter().take(20) {
        // A damaged name may hold the signs of a path, and so lead to another variable.
        let is_unique = variables.iter().all(|other| other.name.trim() != variable.name.trim() || other == variable);
        let is_word = variable.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._{}".contains(&byte));
        match file.polynomial(&[&variable.name]) {
            Ok(problem) if is_unique && is_word => assert_eq!([problem.row_count(), problem.column_count()], variable.size[..2]),
            _ => _ = file.polynomial(&[&format!("{}(:,:,2)", variable.name)]),
        }
    }
});
