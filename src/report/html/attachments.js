// Links to the files that tests and hooks have attached.

/** @typedef {Place & {attempt: number, name: string, link: string, size: number}} Attachment */

/** @type {Attachment[]} */
const attachments = [];
{
  const seen = new Set();
  for (const [cls, test, arg, position, attempt, name, link, size] of data.attachments) {
    const attachment = { cls, test, arg, attempt, name, link, size };
    const result = resultAfter(attachment, position);
    // Each failed attempt of a test attaches the same log of a server.
    const key = `${keyOf(cls, test, arg)},${result?.position},${link}`;
    if (seen.has(key)) continue;
    seen.add(key);
    attachments.push(attachment);
    if (result) (result.attachments ??= []).push(attachment);
  }
}

/** @param {Attachment} attachment */
function attachmentLink({ name, link }) {
  const text = name || "(no name)";
  // The reporter writes only these two forms. Any other address could run a script or leave the machine.
  if (!/^(\.\/|file:\/\/\/(?!\/))[\w.~%/-]*$/.test(link)) return clipped(text);
  return withAttributes(element("a.clip", text), { href: link, title: text, target: "_blank", rel: "noopener" });
}

/** @param {Attachment[]} [files] @param {number} [attempts] */
function attachmentsBlock(files = [], attempts = 1) {
  const list = element("div");
  showInPages(list, files, 12, (file) =>
    element(
      "div.entry",
      attachmentLink(file),
      element("span.muted", attempts > 1 && `attempt ${file.attempt} · `, formatSize(file.size)),
    ),
  );
  return files.length > 0 && element("div", element("h3", "Attachments"), list);
}

/** Lists all attachments, because a hook that passed has no cell that could show its own. */
function drawAttachments() {
  const shown = attachments.filter((file) => placeMatches(file, file.name));
  byId("attachments").hidden = !shown.length;
  showInPages(byId("attachments").lastChild, shown, OVERVIEW_LINES, (file) =>
    element("div.entry", clipped(idOf(file)), attachmentLink(file), element("span.muted", formatSize(file.size))),
  );
}
