//! Prints the pieces of each argument.

use splitter::{SplitError, Splitter};

fn main() -> Result<(), SplitError> {
    let mut splitter = Splitter::default();
    for text in std::env::args().skip(1) {
        println!("{:?}", splitter.split(&text)?.collect::<Vec<_>>());
    }
    Ok(())
}
