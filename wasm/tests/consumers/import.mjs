// Lends the tests an `import` that resolves names from this folder.
export default (name) => import(name);
