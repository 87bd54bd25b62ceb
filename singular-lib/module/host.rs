//! The few functions of Singular that the module uses. They are found by name when it loads, and so are the numbers
//! of tokens, so that one build serves every version.

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::sync::OnceLock;

use crate::system::symbol;

/// The beginning of Singular's `sleftv`, which its header promises not to change.
#[repr(C)]
pub struct Argument {
    next: *mut Argument,
    name: *const c_char,
    data: *mut c_void,
    attribute: *mut c_void,
    flags: c_uint,
    kind: c_int,
}

type Entry = unsafe extern "C" fn(result: *mut Argument, arguments: *mut Argument) -> c_int;
/// Takes strings, and returns a string or the message of an error.
type Procedure = fn(&[Vec<u8>]) -> Result<String, String>;

/// Without the index of its manual, which Debian packages separately, Singular shows no `help` at all, not even that
/// of a library. An empty index mends this.
pub fn enable_help() {
    type Resource = unsafe extern "C" fn(id: c_char, warn: c_int) -> *const c_char;
    // SAFETY: the type is the signature that the name encodes. Singular has one thread, so nothing reads the
    // environment meanwhile.
    unsafe {
        if symbol::<Resource>(c"_Z10feResourceci").is_some_and(|resource| resource(b'x' as c_char, 0).is_null()) {
            std::env::set_var("SINGULAR_IDX_FILE", "/dev/null");
        }
    }
}

/// The beginning of Singular's `SModulFunctions`.
#[repr(C)]
pub struct Registry {
    add_procedure: unsafe extern "C" fn(library: *const c_char, name: *const c_char, is_static: c_int, Entry) -> c_int,
}

impl Registry {
    pub fn add(&self, name: &CStr, entry: Entry) {
        // SAFETY: Singular filled in the pointer, and copies both strings.
        unsafe { (self.add_procedure)(c"flow_module.so".as_ptr(), name.as_ptr(), 0, entry) };
    }
}

pub struct Host {
    token_of_command: unsafe extern "C" fn(*const c_char, *mut c_int) -> c_int,
    token_of_blackbox: unsafe extern "C" fn(*const c_char, *mut c_int) -> c_int,
    name_of_token: unsafe extern "C" fn(c_int) -> *const c_char,
    kind_of: unsafe extern "C" fn(*mut Argument) -> c_int,
    data_of: unsafe extern "C" fn(*mut Argument) -> *mut c_void,
    allocate: unsafe extern "C" fn(usize) -> *mut c_void,
    raise: unsafe extern "C" fn(*const c_char),
}

impl Host {
    /// `None` if this Singular lacks one of the functions.
    pub fn get() -> Option<&'static Self> {
        static HOST: OnceLock<Option<Host>> = OnceLock::new();
        // SAFETY: each field's type is the signature that the name encodes, or that Singular's headers declare.
        let find = || unsafe {
            Some(Self {
                token_of_command: symbol(c"_Z5IsCmdPKcRi")?,
                token_of_blackbox: symbol(c"_Z13blackboxIsCmdPKcRi")?,
                name_of_token: symbol(c"_Z11Tok2Cmdnamei")?,
                kind_of: symbol(c"_ZN6sleftv3TypEv")?,
                data_of: symbol(c"_ZN6sleftv4DataEv")?,
                allocate: symbol(c"omMallocFunc")?,
                raise: symbol(c"WerrorS")?,
            })
        };
        HOST.get_or_init(find).as_ref()
    }

    /// Singular's `MAX_TOK`. The token after it is that of the first blackbox type, or has an empty name.
    pub fn largest_token(&self) -> c_int {
        let is_past_the_table = |token| {
            let mut blackbox = 0;
            // SAFETY: Singular names every token up to the last blackbox, and the search stops at the first.
            unsafe {
                let name = (self.name_of_token)(token);
                name.is_null()
                    || *name == 0
                    || ((self.token_of_blackbox)(name, &mut blackbox) != 0 && blackbox == token)
            }
        };
        (self.string_token()..).find(|&token| is_past_the_table(token + 1)).unwrap_or(0)
    }

    fn string_token(&self) -> c_int {
        let mut token = 0;
        // SAFETY: both pointers are valid for the call.
        unsafe { (self.token_of_command)(c"string".as_ptr(), &mut token) };
        token
    }

    /// Runs `procedure` for the interpreter. Returns 1 if it failed.
    ///
    /// # Safety
    /// `result` must be a blank `sleftv`, and `arguments` a list of them or null.
    pub unsafe fn call(&self, procedure: Procedure, result: *mut Argument, mut arguments: *mut Argument) -> c_int {
        let string = self.string_token();
        let mut strings = Vec::new();
        // SAFETY: the list ends in null, and the data of a string is a C string.
        unsafe {
            while !arguments.is_null() && (self.kind_of)(arguments) == string {
                strings.push(CStr::from_ptr((self.data_of)(arguments).cast()).to_bytes().to_vec());
                arguments = (*arguments).next;
            }
        }
        let text = |text: String| CString::new(text).unwrap_or_default();
        match procedure(&strings).map(text) {
            // SAFETY: Singular frees the result, so it is copied to memory of the right size from its allocator.
            Ok(reply) => unsafe {
                let bytes = reply.as_bytes_with_nul();
                let copy = (self.allocate)(bytes.len());
                copy.cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
                ((*result).kind, (*result).data) = (string, copy);
                0
            },
            Err(message) => {
                // SAFETY: the string lives until the end of the statement, and Singular does not keep it.
                unsafe { (self.raise)(text(format!("singflow: {message}")).as_ptr()) };
                1
            }
        }
    }
}
