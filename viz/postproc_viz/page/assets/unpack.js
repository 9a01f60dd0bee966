// Reads what packing.py wrote. A table comes back column by column.

async function unpackBytes(text) {
  const binary = atob(text);
  const packed = new Uint8Array(binary.length);
  for (let i = 0; i < packed.length; i++) packed[i] = binary.charCodeAt(i);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function unpackIntegers(text) {
  const bytes = await unpackBytes(text);
  const n = bytes.length / 4;
  const values = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    values[i] = bytes[i] | (bytes[n + i] << 8) | (bytes[2 * n + i] << 16) | (bytes[3 * n + i] << 24);
  }
  return summed(values);
}

function summed(differences) {
  for (let i = 1; i < differences.length; i++) differences[i] += differences[i - 1];
  return differences;
}

async function unpack(data) {
  for (const [name, text] of Object.entries(data.integers)) data[name] = await unpackIntegers(text);
  for (const [index, check] of data.checks.entries()) {
    for (const name of ["cells", "peaks", "rows"]) check[name] = await unpackIntegers(check[name]);
    check.timeline = data.timelines?.[index] ?? [0];
    check.grades = await unpackBytes(data.grades[index]);
  }
  for (const part of data.parts) part.cells = await unpackIntegers(part.cells);
  if (data.motion) {
    data.motion.moves = summed(new Int8Array((await unpackBytes(data.motion.moves)).buffer));
  }
  return data;
}
