//! Damaged files, failing allocations and bombs, through the C API. Each must end in success or a
//! clean error.

#[path = "../support/mod.rs"]
mod support;

mod allocations;
#[cfg(target_os = "linux")]
mod bombs;
mod damage;
mod draco_rules;
mod exercise;
mod gltf;
mod rare;
mod samples;
mod seeds;
mod stack;
mod styles;

use support::allocator::Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;
