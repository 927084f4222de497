//! Google's encoder and decoder. The library must never link them, so `peer.cpp` is compiled and
//! loaded when it is first needed.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::process::Command;
use std::sync::OnceLock;

use crate::cloud::{Cloud, Settings};

#[repr(C)]
struct PeerAttribute {
    values: *const u8,
    kind: i32,
    data_type: i32,
    components: i32,
    bits: i32,
    range: f32,
    predicted: i32,
}

#[repr(C)]
struct PeerSettings {
    kd_tree: i32,
    level: i32,
    entropy_coded: i32,
}

type Receiver<'a> = &'a mut dyn FnMut(&[u8]);
type Sink = unsafe extern "C" fn(*mut c_void, *const u8, usize);
type Encode =
    unsafe extern "C" fn(*const PeerAttribute, i32, u32, PeerSettings, Sink, *mut c_void) -> bool;
type Decode = unsafe extern "C" fn(*const u8, usize, Sink, *mut c_void) -> bool;

pub struct Libdraco {
    encode: Encode,
    decode: Decode,
}

impl Libdraco {
    /// `None`, with the reason printed, where libdraco is not installed.
    pub fn get() -> Option<&'static Self> {
        static PEER: OnceLock<Option<Libdraco>> = OnceLock::new();
        let peer = PEER.get_or_init(Self::build).as_ref();
        if peer.is_none() {
            eprintln!("libdraco (Debian's libdraco-dev) or a Unix C++ compiler is missing");
        }
        peer
    }

    fn build() -> Option<Self> {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let (source, library) = (folder.path().join("peer.cpp"), folder.path().join("peer.so"));

        // Only a missing library gives `None`. A fault in the peer is a failure.
        std::fs::write(&source, "#include <draco/core/draco_version.h>\n").unwrap();
        compiler()?.arg("-E").arg(&source).output().ok().filter(|probe| probe.status.success())?;
        std::fs::write(&source, include_str!("peer.cpp")).unwrap();
        let output = compiler()?
            .args(["-std=c++17", "-Wall", "-Wextra", "-pedantic", "-Werror", "-shared", "-o"])
            .args([&library, &source])
            .arg("-ldraco")
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

        let [encode, decode] = load(&library, [c"peer_encode", c"peer_decode"]);
        // SAFETY: these are the types of the two functions in peer.cpp, which is never unloaded.
        Some(unsafe {
            Self {
                encode: std::mem::transmute::<*mut c_void, Encode>(encode),
                decode: std::mem::transmute::<*mut c_void, Decode>(decode),
            }
        })
    }

    /// The stream, unless the encoder refuses the cloud.
    pub fn encode(&self, cloud: &Cloud, settings: Settings) -> Option<Vec<u8>> {
        let attributes = cloud.attributes.iter().map(|attribute| {
            assert_eq!(attribute.values.len(), cloud.points * attribute.point_size());
            PeerAttribute {
                values: attribute.values.as_ptr(),
                kind: attribute.kind(),
                data_type: attribute.type_names().0,
                components: attribute.components as i32,
                bits: attribute.bits as i32,
                range: attribute.range,
                predicted: attribute.predicted.into(),
            }
        });
        let attributes: Vec<_> = attributes.collect();
        let settings = PeerSettings {
            kd_tree: settings.kd_tree.into(),
            level: settings.level.into(),
            entropy_coded: settings.entropy_coded.into(),
        };
        let mut stream = Vec::new();
        let mut receiver: Receiver = &mut |bytes| stream = bytes.to_vec();
        let (count, points) = (attributes.len() as i32, cloud.points as u32);
        let context = (&raw mut receiver).cast();
        // SAFETY: each attribute has a value for each point, and the context is a `Receiver`.
        unsafe { (self.encode)(attributes.as_ptr(), count, points, settings, sink, context) }
            .then_some(stream)
    }

    /// Shows `receiver` the values of each attribute, and says whether the stream was accepted.
    pub fn decode(&self, stream: &[u8], mut receiver: Receiver) -> bool {
        // SAFETY: the pointer and the size are a slice's, and the context is a `Receiver`.
        unsafe { (self.decode)(stream.as_ptr(), stream.len(), sink, (&raw mut receiver).cast()) }
    }
}

unsafe extern "C" fn sink(context: *mut c_void, bytes: *const u8, size: usize) {
    // SAFETY: the peer passes back the `Receiver` that it was given, with a buffer of its own.
    unsafe { (*context.cast::<Receiver>())(std::slice::from_raw_parts(bytes, size)) }
}

fn compiler() -> Option<Command> {
    let rustc = Command::new("rustc").args(["--print", "host-tuple"]).output().ok()?;
    let host = String::from_utf8(rustc.stdout).ok()?;
    // A test that is built for another target could not load the host's library.
    let native = host.starts_with(std::env::consts::ARCH)
        && host.contains("musl") == cfg!(target_env = "musl");
    if !cfg!(unix) || !native {
        return None;
    }
    let mut build = cc::Build::new();
    build
        .cpp(true)
        .host(host.trim())
        .target(host.trim())
        .opt_level(2)
        .debug(false)
        .cargo_metadata(false);
    Some(build.try_get_compiler().ok()?.to_command())
}

#[cfg(unix)]
fn load(library: &std::path::Path, names: [&CStr; 2]) -> [*mut c_void; 2] {
    let path = std::ffi::CString::new(library.as_os_str().as_encoded_bytes()).unwrap();
    // SAFETY: the path ends in a NUL, and names the library that was just built.
    let handle = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW) };
    assert!(!handle.is_null(), "{} does not load", library.display());
    // SAFETY: the handle is open, and the names end in a NUL.
    let symbols = names.map(|name| unsafe { libc::dlsym(handle, name.as_ptr()) });
    assert!(symbols.iter().all(|symbol| !symbol.is_null()));
    symbols
}

#[cfg(not(unix))]
fn load(_: &std::path::Path, _: [&CStr; 2]) -> [*mut c_void; 2] {
    unreachable!("there is no compiler to build the library")
}
