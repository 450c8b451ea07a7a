//! `cosmwasm-vm`, set up as a chain sets it up, with the built contract stored in it.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{self, Command, Stdio};
use std::sync::LazyLock;

use cosmwasm_std::{Checksum, Order, Record};
use cosmwasm_vm::testing::{MockApi, MockQuerier};
use cosmwasm_vm::{
    AnalysisReport, Backend, BackendError, BackendResult, Cache, CacheOptions, GasInfo, Instance,
    InstanceOptions, Size, Storage, capabilities_from_csv,
};

use super::fees;

/// What `wasmd` gives a contract.
const MEMORY: Size = Size::mebi(32);

/// What a chain on CosmWasm 2.1 offers for its version alone.
pub const COSMWASM_2_1: &str =
    "cosmwasm_1_1,cosmwasm_1_2,cosmwasm_1_3,cosmwasm_1_4,cosmwasm_2_0,cosmwasm_2_1";

/// The contract that must need no optional capability, on a chain that has none.
pub static SHIPPED: LazyLock<Machine> = LazyLock::new(|| Machine::new(&[], ""));

/// The contract for Aptos and 0L.
pub static BLS: LazyLock<Machine> = LazyLock::new(|| Machine::new(&["--bls"], COSMWASM_2_1));

pub type Vm = Instance<MockApi, Disk, MockQuerier>;

pub struct Machine {
    pub wasm: Vec<u8>,
    pub analysis: AnalysisReport,
    checksum: Checksum,
    cache: Cache<MockApi, Disk, MockQuerier>,
}

impl Machine {
    /// Runs `scripts/build-bridge`, so that no test ever sees a stale contract.
    pub fn new(flags: &[&str], capabilities: &str) -> Self {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scripts/build-bridge");
        let built = Command::new(script).args(flags).stderr(Stdio::inherit()).output().unwrap();
        assert!(built.status.success(), "the contract does not build");
        let wasm = fs::read(String::from_utf8(built.stdout).unwrap().trim_end()).unwrap();

        let name = format!("vm-{}{}", process::id(), flags.concat());
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let capabilities = capabilities_from_csv(capabilities);
        let options = CacheOptions::new(&directory, capabilities, Size::mebi(0), MEMORY);
        // SAFETY: the cache trusts the compiled code in its directory, which only this process writes.
        let cache = unsafe { Cache::new(options) }.unwrap();
        // This is all that `cosmwasm-check` does: `check_wasm` under the default limits, and compiling.
        let checksum = cache.store_code(&wasm, true, true).unwrap();
        let analysis = cache.analyze(&checksum).unwrap();
        cache.pin(&checksum).unwrap();
        fs::remove_dir_all(directory).unwrap();
        Self { wasm, analysis, checksum, cache }
    }

    /// A fresh instance, as for each call on a chain.
    pub fn boot(&self, storage: Disk) -> Vm {
        let backend = Backend { api: MockApi::default(), storage, querier: MockQuerier::new(&[]) };
        let options = InstanceOptions { gas_limit: u64::MAX / 2 };
        self.cache.get_instance(&self.checksum, backend, options).unwrap()
    }
}

/// A contract's raw storage. It counts its own gas, apart from the VM's meter.
#[derive(Default)]
pub struct Disk {
    pub data: BTreeMap<Vec<u8>, Vec<u8>>,
    /// How many times a key was set or removed, even to no effect.
    pub writes: usize,
    pub reads: RefCell<Vec<Vec<u8>>>,
    pub sdk_gas: Cell<u64>,
}

impl Storage for Disk {
    fn get(&self, key: &[u8]) -> BackendResult<Option<Vec<u8>>> {
        let value = self.data.get(key);
        self.reads.borrow_mut().push(key.into());
        self.sdk_gas.update(|gas| gas + fees::read(key, value.map_or(&[], Vec::as_slice)));
        (Ok(value.cloned()), GasInfo::free())
    }

    fn set(&mut self, key: &[u8], value: &[u8]) -> BackendResult<()> {
        self.data.insert(key.into(), value.into());
        *self.sdk_gas.get_mut() += fees::write(key, value);
        self.writes += 1;
        (Ok(()), GasInfo::free())
    }

    fn remove(&mut self, key: &[u8]) -> BackendResult<()> {
        self.data.remove(key);
        *self.sdk_gas.get_mut() += fees::REMOVE;
        self.writes += 1;
        (Ok(()), GasInfo::free())
    }

    fn scan(&mut self, _: Option<&[u8]>, _: Option<&[u8]>, _: Order) -> BackendResult<u32> {
        (Err(BackendError::unknown("the bridge never iterates")), GasInfo::free())
    }

    fn next(&mut self, iterator: u32) -> BackendResult<Option<Record>> {
        (Err(BackendError::iterator_does_not_exist(iterator)), GasInfo::free())
    }
}
