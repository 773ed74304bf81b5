// Package released holds only tests, of the two promises that a release makes:
//
//  1. What was written against it keeps working: resource fields, flags, outputs, exit codes and
//     the exported Go API. Correcting a wrong result is no break.
//  2. What was stored with it opens whole in every later one: resources, run hashes, frozen
//     inputs, checkpoints, embeddings, journals and results.
//
// Each folder of testdata is named after a released commit, and that commit's code wrote it:
//
//	hashes.json      specs, with the run hash and the AnnealJob's name that its controllers gave them
//	runs/            a namespace before and after its controllers acted, at each step of a run. Its
//	                 workers, and its emulator, ran between the steps, on the API of operator_test.go
//	payloads/        each payload with every field set, through its own encoder
//	checkpoint.json  a frozen instance, and a result of 64 reads
//	commands.json    command lines, with what they printed and their exit codes
//	help/            each command's --help
//	crds.yaml        its chart's CRDs
//	api.txt          what exportedAPI lists for it
//
// These files are never rewritten: users hold the same bytes. When a test fails, change the code,
// or teach it to read the old form. A later release adds a folder, and the tests read them all.
package released
