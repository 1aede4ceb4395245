export interface GuidePage {
  /** Marks on the guide name this, so it must not change. */
  path: string;
  title: string;
  body: string;
}

export const GUIDE_PAGES: GuidePage[] = [
  {
    path: 'Welcome',
    title: 'Welcome to Postil',
    body: `
<p>A postil is a note written in the margin of a book. With Postil you can read whole encyclopedias and textbooks with no
internet, write notes on them, and share your notes with the people you study with.</p>
<p>Try it now: select a few words of this sentence and pick a colour. You do not need an account. Your highlight will
still be here when you come back.</p>
<h2 id="Contents">In this guide</h2>
<ul>
<li><a href="Reading">Reading</a>: find an article, and change the text size</li>
<li><a href="Marking">Marking</a>: make highlights, notes and tags</li>
<li><a href="Groups">Groups</a>: share notes with other people</li>
<li><a href="Working_offline">Working offline</a>: read and write with no Wi-Fi</li>
<li><a href="Adding_archives">Adding archives</a>: add more to read</li>
</ul>`,
  },
  {
    path: 'Reading',
    title: 'Reading',
    body: `
<p>The library shows every archive on this server. An archive is one file that holds a whole site or book, with its
pictures. This guide is a very small archive.</p>
<h2 id="Finding">Find an article</h2>
<p>Type the first letters of a title into the search box. Capitals and accents do not matter. Press a link to open
another article, and press <b>Back</b> to return. Every article has its own address, which you can send to a
classmate.</p>
<h2 id="Comfort">Make it easier to read</h2>
<p>Press <b>Outline</b> to see the sections of an article, and to go to one of them. Under <b>Text size and theme</b> you
can make the letters larger, and choose <b>Dark</b>, <b>Paper</b> or <b>High contrast</b>.</p>
<h2 id="Privacy">Your privacy</h2>
<p>An article cannot contact other sites. If a link leads out of the archive, Postil asks you before it opens the
link.</p>`,
  },
  {
    path: 'Marking',
    title: 'Marking',
    body: `
<ol>
<li>Select any text, from one word to several paragraphs, with a mouse, a finger or the keyboard.</li>
<li>A small toolbar appears. Pick a colour, and the passage is highlighted.</li>
</ol>
<h2 id="Notes">Notes and tags</h2>
<p>To write a question or a summary about a passage, select it and press <b>Note</b>. Notes are beside the text on a
wide screen. On a phone, press <b>Notes</b> to see them. Tags such as <i>exam</i> or <i>ask the teacher</i> help you find
them again in the <b>Notebook</b>, which lists everything that you wrote.</p>
<h2 id="Mistakes">Undo a mistake</h2>
<p>Press <b>Undo</b> on the message that appears, or Ctrl+Z. A deleted note goes to the bin in the Notebook. You can
restore it until you empty the bin.</p>
<h2 id="Editions">When the archive changes</h2>
<p>Each note remembers the words that you selected. In a newer edition of the archive, Postil finds those words again. If
a passage is gone, its note is kept and labelled <b>Needs reattach</b>, so that you can choose a new place for it.</p>`,
  },
  {
    path: 'Groups',
    title: 'Groups',
    body: `
<p>Your notes are private unless you write them in a group. In a group, everyone reads the same archive and sees the
other members' notes at once.</p>
<h2 id="Starting">Start a group</h2>
<ol>
<li>Sign in, open <b>Groups</b> and press <b>New group</b>.</li>
<li>Press <b>Invite people</b>, and share the link or show the QR code.</li>
</ol>
<p>A whole class can use one invitation, and nobody needs an e-mail address.</p>
<h2 id="Roles">Who may do what</h2>
<table>
<tr><th>Role</th><th>May</th></tr>
<tr><td>Viewer</td><td>read the group's notes</td></tr>
<tr><td>Editor</td><td>also add notes and replies</td></tr>
<tr><td>Moderator</td><td>also hide notes, and invite or remove members</td></tr>
<tr><td>Owner</td><td>also delete the group, or give it to another member</td></tr>
</table>
<p>Nobody can rewrite your notes, and you cannot rewrite theirs. To write one text together, make a group note.</p>`,
  },
  {
    path: 'Working_offline',
    title: 'Working offline',
    body: `
<p>Everything you write is saved on your own device first. If you lose the connection, you can still mark the open page
and the pages that you have read before.</p>
<h2 id="Returning">When the connection returns</h2>
<p>Postil sends your changes automatically, and shows <b>All saved</b> when the server has them. If you changed one note
on both your phone and a computer, the note keeps both changes.</p>
<h2 id="Account">With no account</h2>
<p>Notes that you make without an account are stored only in this browser. If you clear the browser's data, they are
erased. Sign in to keep them on the server and on your other devices too. From the Notebook you can also export them to
a file.</p>`,
  },
  {
    path: 'Adding_archives',
    title: 'Adding archives',
    body: `
<p>Postil reads ZIM files. The Kiwix project publishes Wikipedia, Wikibooks, Stack Exchange and much more in this
format. This page is for the person who runs the server.</p>
<h2 id="Folder">The library folder</h2>
<p>Copy a <code>.zim</code> file into the folder named <code>library</code> inside Postil's data folder, and open the
library again. No restart is needed. You can also name files or whole folders when you start the server:</p>
<pre>npm start -- wikipedia.zim /media/usb</pre>
<p>A file that is damaged or only half copied is listed with the reason, and the others work as usual. When the library
has another archive, it no longer lists this guide. You can still open your notes on the guide from the Notebook.</p>
<h2 id="Packs">When an archive is too large</h2>
<p>A pack is a smaller archive that holds a part of a large one, so that it fits on your device. The pack and the large
archive show the same notes.</p>
<pre>npx postil plan wikipedia.zim --budget 2GB --topic Biology
npx postil pack wikipedia.zim --budget 2GB --topic Biology -o biology.zim</pre>`,
  },
];
