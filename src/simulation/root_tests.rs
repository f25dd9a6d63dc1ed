//! Root systems in whole seasons.
