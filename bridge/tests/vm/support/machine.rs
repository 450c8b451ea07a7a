//! `cosmwasm-vm`, set up as a chain sets it up, with the built contract stored in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{self, Command, Stdio};
use std::sync::LazyLock;

use cosmwasm_std::{Checksum, Order, Record};
use cosmwasm_vm::testing::{MockApi, MockQuerier};
use cosmwasm_vm::{
    AnalysisReport, Backend, BackendError, BackendResult, Cache, CacheOptions, GasInfo, Instance,
    InstanceOptions, Size, Storage,
};

/// What `wasmd` gives a contract.
const MEMORY: Size = Size::mebi(32);

/// The contract as it is shipped.
pub static SHIPPED: LazyLock<Machine> = LazyLock::new(|| Machine::new(&[]));

pub type Vm = Instance<MockApi, Disk, MockQuerier>;

pub struct Machine {
    pub wasm: Vec<u8>,
    pub analysis: AnalysisReport,
    checksum: Checksum,
    cache: Cache<MockApi, Disk, MockQuerier>,
}

impl Machine {
    /// Runs `scripts/build-bridge`, so that no test ever sees a stale contract.
    pub fn new(flags: &[&str]) -> Self {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scripts/build-bridge");
        let built = Command::new(script).args(flags).stderr(Stdio::inherit()).output().unwrap();
        assert!(built.status.success(), "the contract does not build");
        let wasm = fs::read(String::from_utf8(built.stdout).unwrap().trim_end()).unwrap();

        let directory =
            PathBuf::from(format!("{}/vm-{}", env!("CARGO_TARGET_TMPDIR"), process::id()));
        // No optional capability is offered, since the contract must need none.
        let options = CacheOptions::new(&directory, [], Size::mebi(0), MEMORY);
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

/// A contract's raw storage. It charges no gas.
#[derive(Default)]
pub struct Disk {
    pub data: BTreeMap<Vec<u8>, Vec<u8>>,
    /// How many times a key was set or removed, even to no effect.
    pub writes: usize,
}

impl Storage for Disk {
    fn get(&self, key: &[u8]) -> BackendResult<Option<Vec<u8>>> {
        (Ok(self.data.get(key).cloned()), GasInfo::free())
    }

    fn set(&mut self, key: &[u8], value: &[u8]) -> BackendResult<()> {
        self.data.insert(key.into(), value.into());
        self.writes += 1;
        (Ok(()), GasInfo::free())
    }

    fn remove(&mut self, key: &[u8]) -> BackendResult<()> {
        self.data.remove(key);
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
