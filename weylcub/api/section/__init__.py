"""The parts of the section that `derive` writes. Each returns its text, and enters its JSON."""
