// Loaded into every Node process of a test run. Most live for seconds, and would spend a tenth of that time
// optimising code that never runs again. Later versions of V8 lack this flag.
if (process.versions.v8.startsWith('11.'))
  process.getBuiltinModule('node:v8').setFlagsFromString('--interrupt-budget=1000000');
