export async function ocr() {
  return [];
}
