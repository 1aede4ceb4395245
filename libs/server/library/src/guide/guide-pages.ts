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
<p>A postil is a note written in the margin of a book. This one lets you read whole encyclopedias and textbooks with no
internet, write in their margins, and share what you wrote with the people you study with.</p>
<p>Try it now: select a few words of this sentence and pick a colour. You need no account, and the mark is still here
when you come back.</p>
<h2 id="Contents">In this guide</h2>
<ul>
<li><a href="Reading">Reading</a>: finding an article and making it comfortable</li>
<li><a href="Marking">Marking</a>: highlights, notes and tags</li>
<li><a href="Groups">Groups</a>: reading together</li>
<li><a href="Working_offline">Working offline</a>: what happens when the Wi-Fi goes</li>
<li><a href="Adding_archives">Adding archives</a>: filling the library</li>
</ul>`,
  },
  {
    path: 'Reading',
    title: 'Reading',
    body: `
<p>The library shows every archive on this server. An archive is one file that holds a whole site or book, with its
pictures. This guide is a very small one.</p>
<h2 id="Finding">Finding an article</h2>
<p>Type the first letters of a title into the search box. Capitals and accents do not matter. Links lead from one article
to the next, and Back and Forward retrace your steps. Every article has an address of its own, which you can bookmark or
send to a classmate.</p>
<h2 id="Comfort">Making it comfortable</h2>
<p>The outline lists the sections of a long article and jumps to any of them. Under <b>Text size and theme</b> you can
make the letters larger, and choose a dark page, a paper one or high contrast.</p>
<h2 id="Privacy">Nobody is watching</h2>
<p>An article is shown in a sealed frame, from which it cannot contact other sites. Before a link takes you out of the
archive, Postil asks.</p>`,
  },
  {
    path: 'Marking',
    title: 'Marking',
    body: `
<p>Select any text, from one word to several paragraphs, with a mouse, a finger or the keyboard. A small toolbar appears.
Pick a colour, and the passage is highlighted.</p>
<h2 id="Notes">Notes and tags</h2>
<p>A highlight can carry a note: a question, a summary in your own words, a disagreement. Notes sit in the margin on a
wide screen, and in a sheet on a phone. Tags such as <i>exam</i> or <i>ask the teacher</i> help you find them again in the
Notebook, which gathers all that you wrote.</p>
<h2 id="Mistakes">Changing your mind</h2>
<p>Undo takes back your last change. A deleted note goes to the bin, and can be had back until you empty it.</p>
<h2 id="Editions">When the archive changes</h2>
<p>Your marks are kept apart from the archive, and remember the words that they stand on. In a newer edition they find
those words again. If a passage is gone, its note is kept and labelled <b>Needs reattach</b>, so that you can choose a
new place for it.</p>`,
  },
  {
    path: 'Groups',
    title: 'Groups',
    body: `
<p>Your notes are private unless you write them in a group. In a group, everyone reads the same archive and sees the
others' marks arrive as they are made.</p>
<h2 id="Starting">Starting one</h2>
<p>Sign in, open Groups and choose <b>New group</b>. Then make an invitation, and share its link or show its QR code. One
invitation is good for a whole class, and nobody needs an e-mail address.</p>
<h2 id="Roles">Who may do what</h2>
<table>
<tr><th>Role</th><th>May</th></tr>
<tr><td>Viewer</td><td>read the group's notes</td></tr>
<tr><td>Editor</td><td>also add notes and replies</td></tr>
<tr><td>Moderator</td><td>also hide notes and look after members</td></tr>
<tr><td>Owner</td><td>also hand the group over or delete it</td></tr>
</table>
<p>Nobody can rewrite your notes, and you cannot rewrite theirs. For text that belongs to everyone, write a group note.</p>`,
  },
  {
    path: 'Working_offline',
    title: 'Working offline',
    body: `
<p>Everything you write is saved on your own device first. When the connection drops, carry on marking the page in front
of you: nothing waits for the server.</p>
<h2 id="Returning">When the connection returns</h2>
<p>Your changes are sent by themselves, whatever page is open, and Postil shows when they are on the server too. If you
changed one note on both your phone and a computer, it ends up with both changes.</p>
<h2 id="Account">With no account</h2>
<p>Notes made without an account live only in this browser, and clearing its data erases them. Sign in and they come with
you, to the server and to your other devices. From the Notebook you can also export them to a file.</p>`,
  },
  {
    path: 'Adding_archives',
    title: 'Adding archives',
    body: `
<p>Postil reads ZIM files, the format in which the Kiwix project publishes Wikipedia, Wikibooks, Stack Exchange and much
else. This page is for whoever runs the server.</p>
<h2 id="Folder">The library folder</h2>
<p>Copy a <code>.zim</code> file into the folder named <code>library</code> inside Postil's data folder, and open the
library again. No restart is needed. You can also name files or whole folders when you start the server:</p>
<pre>npm start -- wikipedia.zim /media/usb</pre>
<p>A file that is damaged or only half copied is listed with the reason, and the others work as usual. Once there is
another archive, this guide steps out of the list; your marks in it stay in the Notebook and still open it.</p>
<h2 id="Packs">When an archive is too large</h2>
<p>A pack is a smaller archive, cut from a large one to fit the room you have. Notes made in one appear in the other.</p>
<pre>npx postil plan wikipedia.zim --budget 2GB --topic Biology
npx postil pack wikipedia.zim --budget 2GB --topic Biology -o biology.zim</pre>`,
  },
];
