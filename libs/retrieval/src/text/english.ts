const groups = (list: string): string[][] => list.split(/,\s*/).map((group) => group.trim().split(/\s+/));

/** Forms that no stemmer brings together, each mapped to the first of its group. */
export const IRREGULAR_FORMS = new Map(
  groups(`write wrote written, sing sang sung, make made, give gave given, take took taken, begin began begun,
    become became, build built, win won, lose lost, lead led, speak spoke spoken, grow grew grown, pay paid,
    sell sold, buy bought, teach taught, fight fought, say said, know knew known, go went gone, come came,
    run ran, eat ate eaten, fly flew flown, draw drew drawn, choose chose chosen, hold held, meet met,
    keep kept, send sent, bring brought, break broke broken, drive drove driven, hear heard, get got,
    think thought, tell told, spend spent, sink sank sunk, shoot shot, catch caught, see seen, feed fed,
    child children, man men, woman women, foot feet, tooth teeth, mouse mice, wife wives, practice practise, color colour,
    center centre, meter metre, theater theatre`).flatMap(([base, ...forms]) =>
    forms.map((form) => [form, base!] as const),
  ),
);

/** Words that a question and its answer often use for one another. */
export const RELATED_WORDS =
  groups(`die death dead kill, kill assassinate murder extinction, born birth birthplace,
  marry wife husband spouse marriage, write author songwriter compose composer pen, words lyrics,
  sing singer vocal vocalist duet, movie film, big large size, tall height high, heavy weight weigh mass,
  long length, fast speed, deep depth, thick thickness, wide width, old age, found founder establish create,
  invent inventor develop create devise, discover discovery find, start begin launch, end finish, call name known title,
  pay earn salary wage, money cost gross price, population inhabitants people, live habitat inhabit,
  eat diet food feed, cause reason due because, direct director, produce producer, play portray star role,
  child son daughter, father parent mother, locate location situate, mean meaning definition, win award,
  buy purchase acquire, picture image photo, advert advertisement advertise commercial, air atmosphere,
  college university, study educate attend, relate relative, last final, first original, build construct,
  leader lead head, speak language, blind blindness sight, sick illness disease, make create produce,
  biggest largest greatest, tallest highest, oldest earliest, smallest tiniest, bury interred grave cemetery resting, grow childhood raise,
  mom mum mother, dad father, kid child young, baby young offspring larva juvenile, money currency, ad advert commercial,
  famous known notable renowned, important significant key, different difference distinguish unlike, same similar,
  people member, job occupation profession career, boss leader chief, nickname dubbed alias called known,
  see sight vision eyesight blind, deaf hearing, police arrest jail prison, trouble problem, wrong fail failure accident,
  fix repair, happen occur, use purpose function, help aid assist, need require, stop prevent end, get receive obtain,
  show display, add insert include, remove delete, change alter modify, allow permit ok okay, fit capacity hold seat,
  big area, far distance, hot cold temperature, weather climate, rain precipitation, sea ocean, country nation,
  town city, car vehicle, ship boat vessel, plane aircraft, doctor physician, medicine drug treatment, poison venom toxic,
  spread transmit transmission, endangered threatened threat, extinct extinction, religion faith, war battle conflict,
  rule reign govern, kind type genre, part component, phone mobile, app application, often frequently daily,
  quiz test exercise, bold italic emphasis, star asterisk, quote quotation, come originate origin, release publish`);

/** Words that shape a question and say nothing of its subject, in English and a few other languages. */
export const FUNCTION_WORDS =
  `a about after also am an and any are as at be been before being but by can could did do
  does doing done during ever for from get had has have he her hers him his how i if in into is it it's its many may me
  might much must my of on once or our please shall she should so some tell than that the their them then there these
  they this those to too us was we were what what's when where which while who who's whom whose why will with would you your
  explain describe kind list really actually just exactly someone something anyone thing no not without up out
  whats whos wheres whens hows thats im ive dont doesnt didnt cant couldnt isnt wasnt arent wont u ur pls plz wat wht
  don't doesn't didn't can't couldn't isn't wasn't aren't won't
  qui que quoi quel quelle quels quelles quand comment pourquoi combien est sont le la les un une des du de et où il elle ils elles sa ses
  qué quién cuál cuándo dónde cómo cuánto cuántos por el los las es una del su sus él ella
  wer wie wann wo warum welche welcher ist sind der das ein eine und er sie
  кто что где когда как почему какой какая какие сколько такое это в на и с он она они его её
  хто што дзе калі як чаму які якая якія колькі чаго у ў з
  ما ماذا من متى أين كيف لماذا هل كم هو هي في على عن 什么 是什 哪里 为什`.split(/\s+/);
