import { sharedPath } from '../support/shared-data';
import { WRITTEN_LATER } from './later-questions';
import { AS_LEARNERS_TYPE } from './learner-questions';
import { FROM_PARAGRAPHS } from './paragraph-questions';

/**
 * Model-labelled questions over the shared archives, written before the ranking was.
 * A citation answers one when it holds the label, whatever its case. `|` parts labels that are equally right.
 */
const BY_ARCHIVE: Record<string, [question: string, answer: string][]> = {
  'wikipedia_en_ray_charles_maxi_2023-09': [
    ['Where was Ray Charles born?', 'Albany, Georgia'],
    ['What made Ray Charles go blind?', 'glaucoma'],
    ['What did Ray Charles die of?', 'liver failure|liver disease'],
    ['Which school did Ray Charles attend?', 'School for the Deaf and the Blind'],
    ['What did Frank Sinatra say about Ray Charles?', 'only true genius'],
    ['How old was Charles when his mother died?', 'when he was 14'],
    ['How much was he paid to play at the Ritz Theatre?', '$4 a night'],
    ['Who wrote the words of "I\'ve Got a Woman"?', 'Renald Richard'],
    ['Why could the pilot of his plane not see?', 'covered in ice'],
    ['Which Japanese song did Ray Charles cover for an advert?', 'Itoshi no Ellie'],
    ['When did Ray Charles get a star on the Walk of Fame?', '1981'],
    ['Which university had to give back a donation to the foundation?', 'Albany State'],
    ['What board game did Ray Charles like to play?', 'chess'],
    ['How many children did Ray Charles have?', '12 children|twelve children'],
    ['When did Georgia on My Mind become the state song?', '1979'],
    ['Who suggested that Carmichael write a song about Georgia?', 'Trumbauer'],
    ['Who wrote Hit the Road Jack?', 'Percy Mayfield'],
    ['Who is the woman singing on Hit the Road Jack?', 'Margie Hendri'],
    ['Who played Ray Charles in the movie?', 'Jamie Foxx'],
    ['How much money did the film Ray make?', '124.7 million'],
    ["What is the name of Billy Joel's daughter?", 'Alexa Ray'],
    ['Where did Hank Crawford go to college?', 'Tennessee State'],
    ['Which pianist inspired Mess Around?', 'Pete Johnson'],
    ['What was Eleanor Rigby called in an early version?', 'Ola Na Tungee|Daisy Hawkins'],
    ['Who arranged the strings on Eleanor Rigby?', 'George Martin'],
    ['What was the last album that Ray Charles recorded?', 'Genius Loves Company'],
    ['Which coffee company helped to release his duets album?', 'Starbucks'],
    ['Which song earned Ray Charles his first gold record?', "What'd I Say"],
    ['What was the original title of the poem America the Beautiful?', 'Pikes Peak'],
    ['Who sang Seven Spanish Angels with Ray Charles?', 'Willie Nelson'],
    ['What label did Charles start after closing Tangerine?', 'Crossover'],
    ['Who directed the Ray Charles biopic?', 'Hackford'],
  ],
  'wikipedia_en_ray_charles_2015-06': [
    ["What was Ray Charles's full name?", 'Ray Charles Robinson'],
    ['How did his brother George die?', 'drown'],
    ['Which soft drink did Ray Charles advertise?', 'Pepsi'],
    ['What drug was Ray Charles addicted to?', 'heroin'],
    ["Who wrote I Can't Stop Loving You?", 'Don Gibson'],
    ['Who composed the music of Georgia on My Mind?', 'Carmichael'],
    ['Which song does Gold Digger sample?', 'I Got a Woman'],
    ['Who wrote Crying Time?', 'Buck Owens'],
  ],
  'wikipedia_en_100_mini_2022-10': [
    ['Which club played at Anfield before Liverpool?', 'Everton'],
    ["What is the biggest crowd ever at Liverpool's stadium?", '61,905'],
    ['How thick is the ice in Antarctica?', '1.9 km'],
    ['Which continent is the windiest?', 'coldest, driest, and windiest'],
    ['Who was the commander of Apollo 13?', 'Lovell'],
    ['Why was Ken Mattingly replaced?', 'rubella'],
    ['What is the smallest mammal?', 'hog-nosed bat'],
    ['What is the wingspan of the biggest bat?', '1.7 m'],
    ['How fast can an emu run?', '48 km/h'],
    ['How tall do emus get?', '1.9 metres'],
    ['What animal is most closely related to the giraffe?', 'okapi'],
    ['What was the Hoover Dam called before?', 'Boulder Dam'],
    ['Which president dedicated the Hoover Dam?', 'Roosevelt'],
    ["Who was Karl Marx's wife?", 'Jenny von Westphalen'],
    ['In which town was Marx born?', 'Trier'],
    ['Which noble gas is radioactive?', 'radon'],
    ['How much of the air is oxygen?', '20.95%'],
    ['How heavy is a raccoon?', '5 to 26 kg'],
    ['What languages are written on the Rosetta Stone?', 'Ancient Greek'],
    ['What insects did termites evolve from?', 'cockroaches'],
    ['How many forms of vitamin E are there?', 'eight vitamers'],
    ['What is the capital of Burma?', 'Naypyidaw'],
    ['Which horses do Thoroughbreds descend from?', 'three stallions|Oriental stallions'],
    ['What language did the Aztecs speak?', 'Nahuatl'],
    ['Who discovered the tobacco mosaic virus?', 'Beijerinck'],
    ['Who founded Perth?', 'James Stirling'],
    ['Who invented the first wiki?', 'Ward Cunningham'],
    ['Whom did Shakespeare marry?', 'Anne Hathaway'],
    ['On which ship did Darwin sail?', 'Beagle'],
    ['What are the symptoms of a heart attack?', 'chest pain'],
    ['Who was the drummer of the Beatles?', 'Ringo Starr'],
    ['Where was Martin Luther King killed?', 'Memphis'],
    ['What killed the dinosaurs?', 'asteroid'],
    ['When was Hong Kong handed over to China?', '1997'],
  ],
  'devdocs_en_markdown_2026-01': [
    ['What was the main inspiration for the syntax?', 'plain text email'],
    ['How do I make a code block?', '4 spaces or 1 tab'],
    ['Which characters can start a bulleted list?', 'asterisks, pluses, and hyphens'],
    ['How do I force a line break?', 'two or more spaces'],
    ['Are link names case sensitive?', 'not case sensitive'],
    ['How do I draw a horizontal rule?', 'three or more hyphens'],
    ['How can I stop a year at the start of a line from becoming a list?', 'backslash-escape the period'],
    ['Can I set the size of an image?', 'dimensions of an image'],
    ['How do I put a backtick inside inline code?', 'multiple backticks'],
    ['What header styles are there?', 'Setext and atx'],
  ],
  'meta.esperanto.stackexchange.com_eng_all_2017-05': [
    ['Does the meta site have its own chat room?', "isn't any chat associated"],
    ['Is there a Telegram group about the site?', 'discussion group on Telegram'],
    ['What should the movement tag be renamed to?', 'movado'],
    ['What is SAMPA?', 'mapping of symbols'],
    ['Which tag should meaning-in-context be merged with?', 'word-meaning'],
    ['May a question change its meaning once it has answers?', 'should not change their meaning'],
    ['Can editing discourage new users?', 'discouraging effect'],
    ['Which three tags does a question on meta need one of?', 'one of the three tags'],
  ],
  'tonedear.com_en_2024-09': [
    ['Is it better to practise daily or once a week?', 'every day for 20 minutes'],
    ['How should I keep track of my progress?', 'notebook'],
    ['What do I hear in the perfect pitch exercise?', 'single note'],
    ['When should I add another chord?', 'above 90%'],
    ['What is functional ear training?', 'scale degree'],
    ['Why does sleep help with practice?', 'neural connections'],
  ],
  'wikibooks_be_all_nopic_2017-02': [
    ['З чаго робяць каву?', 'смажаных зерняў'],
    ['Як утвараецца множны лік назоўнікаў у эспэранта?', 'канчатку -j'],
    ['Які канчатак мае дзеяслоў у мінулым часе?', 'канчатак -is'],
    ['Што такое квас?', 'хатні напой'],
  ],
  'wikipedia_ady_all_nopic_2026-02': [
    ['Хэта Алан Тьюринг икӀэлэегъэджагъэр?', 'Алонзо Чёрч'],
    ['Берлин нэбгырэ тхьапш дэсыр?', 'млн 5'],
    ['Амазонкэ сыд фэдэ къэралхэм апхырэкIыра?', 'Перум'],
    ['Германием икъэлэшъхьаIэр сыда?', 'Берлин'],
  ],
};

export interface LabelledQuestion {
  archive: string;
  question: string;
  answer: string;
  /** Nobody has looked at how these fare one by one. Whoever does must write new ones. */
  heldOut: boolean;
}

const labelled = (byArchive: typeof BY_ARCHIVE, isHeldOut = (_index: number) => false): LabelledQuestion[] =>
  Object.entries(byArchive).flatMap(([archive, pairs]) =>
    pairs.map(([question, answer], index) => ({ archive, question, answer, heldOut: isHeldOut(index) })),
  );

export const QUESTIONS = [
  ...labelled(BY_ARCHIVE),
  ...labelled(AS_LEARNERS_TYPE),
  // In pairs, since casual and careful wording alternate.
  ...labelled(WRITTEN_LATER, (index) => index % 4 >= 2),
  ...labelled(FROM_PARAGRAPHS, () => true),
];

const plain = (text: string) => text.toLowerCase().replace(/\s+/g, ' ').replaceAll('’', "'");

export const holdsAnswer = ({ answer }: LabelledQuestion, text: string) =>
  answer.split('|').some((label) => plain(text).includes(plain(label)));

export const isAnswered = (question: LabelledQuestion, citations: { exact: string }[]) =>
  citations.slice(0, 3).some(({ exact }) => exact.length <= 1200 && holdsAnswer(question, exact));

export const archivesOfQuestions = () =>
  [...new Set(QUESTIONS.map(({ archive }) => archive))].map((name) => sharedPath('zims', `${name}.zim`));
