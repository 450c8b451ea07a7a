//! Leaves out the standard library's backtrace printer, a quarter of the whole.
//!
//! It reads DWARF to name the frames of a panic, of which a stripped library has none. Stable Rust has
//! no switch for it, but it is reached only from the callback given to `_Unwind_Backtrace`, so with a
//! walker that visits no frame, link-time optimisation drops it. Unwinding does not use that function.
//!
//! The symbol must then be made local, or it would stand in for the app's own. The Makefile does that,
//! and nothing else may set `--cfg no_backtrace`.

use std::ffi::{c_int, c_void};

const END_OF_STACK: c_int = 5;

#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_visit: *const c_void, _argument: *mut c_void) -> c_int {
    END_OF_STACK
}
