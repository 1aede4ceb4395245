import { readFileSync } from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describeWithSharedData, sharedPath } from '../../../tests/support/shared-data';
import { readRoster, type RosterOptions } from './index';

const read = (file: string | Uint8Array, options?: RosterOptions) => readRoster(Buffer.from(file), options);
/** Each person as "name|username|password|role", less what is usual, and then the skipped rows' numbers. */
function outcome(file: string | Uint8Array, options?: RosterOptions) {
  const { lines, skipped } = read(file, options);
  const people = lines.map(
    ({ name, username, password, role, problem }) =>
      problem ?? [name, username, password, role === 'teacher' ? role : ''].join('|').replace(/\|+$/, ''),
  );
  return [...people, ...skipped.map(({ row }) => row)];
}

describeWithSharedData('the sample rosters', () => {
  test.each([
    ['google-admin', ['Tamar Oduya', 'Ilyas Benali']],
    ['kolibri', ['Tamar Oduya|tamaro', 'Ilyas Benali|ilyasb', 'Nora Vale|mrsvale||teacher']],
    ['oneroster', ['Tamar Oduya|toduya', 3, 4]],
    ['canvas', ['Tamar Oduya|toduya', 'Ilyas Benali|ibenali', 2, 5]],
    ['canvas_posting', ['Tamar Oduya|toduya', 2, 3]],
  ])('%s', (name, expected) =>
    expect(outcome(readFileSync(sharedPath('samples/rosters', `${name}.csv`)))).toEqual(expected),
  );
});

const HASH = 'ab12'.repeat(10);

test.each<[string, string | Uint8Array, (string | number)[]]>([
  [
    'Google Workspace',
    `First Name [Required],Last Name [Required],Email Address [Required],Password [Required],Password Hash Function [UPLOAD ONLY],Org Unit Path [Required],Status [READ ONLY],Recovery Email
    Awa,Diallo,awa@s.test,****,,/Students/Year 7,Active,home@s.test
    Bo,Li,bo@s.test,${HASH},SHA-1,/,Active,
    Cy,Roy,cy@s.test,****,,/Students,Suspended,
    Di,Fox,di@s.test,********,,/Staff/Teachers,Active,
    Ed,Orr,ed@s.test,****,,/Staff,Active,
    Fi,Ng,fi@s.test,****,,/Students/Alumni,Active,`,
    ['Awa Diallo', 'Bo Li', 'Di Fox|||teacher', 4, 6, 7],
  ],
  [
    'Google Classroom, with two learners of one name',
    `Last Name,First Name,Email Address,Essay\nDate,,,1 Sep\nPoints,,,100\nClass average,,,80
    Li,Bo,bo@s.test,70\nLi,Bo,bo2@s.test,90\nDate,Max,max@s.test,80`,
    ['Bo Li|bo@s.test', 'Bo Li|bo2@s.test', 'Max Date', 2, 3, 4],
  ],
  [
    'Microsoft 365',
    `Block credential,City,Display name,First name,Last name,Password never expires,User principal name
    False,,Awa Diallo,Awa,Diallo,True,awa@s.test\nTrue,,Bo Li,Bo,Li,True,bo@s.test\nFalse,,Cy,,,True,cy_x.test#EXT#@s.test`,
    ['Awa Diallo|awa@s.test', 3, 4],
  ],
  [
    'Entra’s template',
    `version:v1.0\nName [displayName] Required,User name [userPrincipalName] Required,Initial password [passwordProfile] Required,Block sign in (Yes/No) [accountEnabled] Required
    Example: Cy Roy,cy@s.test,an example,No\nAwa Diallo,awa@s.test,green river,No\nBo Li,bo@s.test,blue river,Yes`,
    ['Awa Diallo|awa@s.test|green river', 3, 5],
  ],
  [
    'School Data Sync’s students',
    'SIS ID,School SIS ID,First Name,Last Name,Username,Password,Student Number,Status\n1,9,Awa,Diallo,awa,,1,Active\n2,9,Bo,Li,bo,,2,Inactive',
    ['Awa Diallo|awa', 3],
  ],
  [
    'School Data Sync’s teachers',
    'SIS ID,School SIS ID,First Name,Last Name,Username,Teacher Number\n1,9,Di,Fox,di,7',
    ['Di Fox|di||teacher'],
  ],
  [
    'Canvas in French',
    `Étudiant;ID;ID d’utilisateur SIS;Identifiant de connexion SIS;Section;Mot de passe (7)\n  Points possibles;;;;;10,00
    Diallo, Awa;1;S1;awa;A;9,00\ntest, Étudiant;2;;${HASH};A;`,
    ['Awa Diallo|awa', 2, 4],
  ],
  [
    'Canvas with names in two columns',
    'LastName,FirstName,ID,SIS Login ID,Section,Role (12)\n  Points Possible,,,,,5\nDiallo,Awa,1,awa,A,4\nStudent,Test,2,,A,',
    ['Awa Diallo|awa', 2, 4],
  ],
  [
    'Canvas’s users',
    'user_id,login_id,password,first_name,last_name,sortable_name,full_name,status\n7,awa,,Awa,Diallo,"Diallo, Awa",Awa Diallo,active\n8,bo,,Bo,Li,,,deleted',
    ['Awa Diallo|awa', 3],
  ],
  [
    'Moodle’s grades',
    '"First name","Last name","ID number",Institution,"Email address",Suspended,"Quiz: Name (Real)"\nAwa,Diallo,,,awa@s.test,,9\nBo,Li,,,bo@s.test,Yes,-',
    ['Awa Diallo', 3],
  ],
  [
    'Moodle’s users',
    'username,password,firstname,lastname,role1,suspended\nawa,changeme,Awa,Diallo,student,0\ndi,$2y$10$abcdefgh,Di,Fox,editingteacher,0\nbo,,Bo,Li,student,1',
    ['Awa Diallo|awa', 'Di Fox|di||teacher', 4],
  ],
  [
    'Blackboard',
    iconv.encode(
      'Last Name\tFirst Name\tUsername\tStudent ID\tAvailability\tEssay [Total Pts: 10 Score] |12\nDiallo\tAwa\tawa\t1\tYes\t9\nLi\tBo\tbo\t2\tNo\t\nFox_PreviewUser\tDi\tdi_previewuser\t\tYes\t',
      'utf-16le',
      { addBOM: true },
    ),
    ['Awa Diallo|awa', 3, 4],
  ],
  [
    'Brightspace',
    'OrgDefinedId,Username,Last Name,First Name,End-of-Line Indicator\n#1,#awa,Diallo,Awa,#',
    ['Awa Diallo|awa'],
  ],
  [
    'Schoology, with a row for each mark',
    'Unique User ID,First Name,Last Name,Assignment Title,Grade\n1,Awa,Diallo,Essay,9\n1,Awa,Diallo,Quiz,7\n2,Bo,Li,Essay,8',
    ['Awa Diallo', 'Bo Li', 3],
  ],
  [
    'Kolibri in another language',
    'Kitambulisho (IDENTIFIER),Mtumiaji (USERNAME),Nenosiri (PASSWORD),Jina kamili (FULL_NAME),Aina (USER_TYPE)\n7,awa,*,Awa Diallo,LEARNER\n,di,*,Di Fox,FACILITY_COACH\n,ed,*,Ed Orr,ADMIN',
    ['Awa Diallo|awa', 'Di Fox|di||teacher', 4],
  ],
  [
    'Clever’s students',
    'School_id,Student_id,Last_name,First_name,Ell_status,Student_email,Contact_name,Contact_email,Username,Password\n9,1,Diallo,Awa,N,awa@s.test,Ma Diallo,ma@s.test,awa,',
    ['Awa Diallo|awa'],
  ],
  ['Clever’s teachers', 'School_id,Teacher_id,Last_name,First_name\n9,1,Fox,Di', ['Di Fox|||teacher']],
  [
    'PowerSchool',
    'Student_Number\tLastFirst\tEnroll_Status\tStudent_Web_ID\r1\tDiallo, Awa\t0\tawa\r2\tLi, Bo\t2\tbo\r3\tRoy, Cy\t-1\t',
    ['Awa Diallo|awa', 'Cy Roy', 3],
  ],
  [
    'OneRoster’s zip, with its roles apart',
    zipSync({
      'manifest.csv': strToU8('propertyName,value'),
      'users.csv': strToU8(
        'sourcedId,enabledUser,username,givenName,familyName\na,true,awa,Awa,Diallo\nd,true,di,Di,Fox\nm,true,ma,Ma,Diallo',
      ),
      'roles.csv': strToU8(
        'sourcedId,userSourcedId,role\n1,a,student\n2,d,teacher\n3,m,guardian\n4,d,guardian',
      ),
    }),
    ['Awa Diallo|awa', 'Di Fox|di||teacher', 4],
  ],
  [
    'a printed register',
    'Legal Surname,Legal Forename,Teacher email,Status\nDiallo,Awa,di@s.test,Absent\nMean,,,\nTotal: 2,,,',
    ['Awa Diallo', 'Mean', 4],
  ],
  [
    'a team in Microsoft Teams',
    '#TYPE GetTeamUserResponse\nUserId,User,Name,Role\n7f-1,awa@s.test,Awa Diallo,member\n7f-2,di@s.test,Di Fox,owner',
    ['Awa Diallo|awa@s.test', 'Di Fox|di@s.test||teacher'],
  ],
  [
    'Microsoft 365’s deleted users',
    'Display name,User principal name,Soft deletion time stamp\nAwa,awa@s.test,\nBo,bo@s.test,2025-05-23 19:59:03Z',
    ['Awa|awa@s.test', 3],
  ],
  [
    'Google Groups',
    'Group Email [Required],Member Email,Member Type,Member Role\nyear7@s.test,awa@s.test,USER,MEMBER',
    ['|awa@s.test'],
  ],
  [
    'Canvas’s groups',
    'name,canvas_user_id,user_id,login_id,sections,group_name\n"Diallo, Awa",1,S1,awa,A,Red',
    ['Awa Diallo|awa'],
  ],
  [
    'Canvas with no SIS',
    'Student,ID,Section\n Points Possible,,\nAwa,1,A\n"Student, Test",2,A',
    ['Awa', 2, 4],
  ],
  [
    'Canvas, with its columns moved',
    'SIS Login ID,Section,Student\n,,Points Possible\nawa,A,"Diallo, Awa"\n,A,"Student, Test"',
    ['Awa Diallo|awa', 2, 4],
  ],
  [
    'PowerTeacher',
    'Teacher Name:,Di Fox,\nClass:,Maths,\nPoints Possible:,7.0,\nStudent Num,Student Name,Score\n31,Awa Diallo,',
    ['Awa Diallo'],
  ],
  [
    'Apple School Manager',
    'person_id,first_name,middle_name,last_name,email_address,sis_username,password_policy\n1,Awa,,Diallo,,awa,4',
    ['Awa Diallo|awa'],
  ],
  ['England, where a UPN is no login', 'Forename,Surname,UPN\nAwa,Diallo,A123456789012', ['Awa Diallo']],
  [
    'Blackboard, with a role that is only a letter',
    'user_id|firstname|lastname|course_role\ndi|Di|Fox|P',
    ['The role must be “learner” or “teacher”.'],
  ],
  ['a list with a total below its usernames', 'Username,Name,Mark\nawa,Awa,9\nTotal,,9', ['Awa|awa', 3]],
  ['a list with a total below its ids', 'ID,Name,Mark\n1,Awa,9\nTotal,,9', ['Awa', 3]],
  ['a list of addresses', 'Email\nawa@s.test', ['|awa@s.test']],
  ['a list that asks for a test account', 'Name\nTest Student', ['Test Student']],
])('a file from %s', (_, file, expected) => expect(outcome(file)).toEqual(expected));

test('a gradebook with a row for each of 5,000 marks has 50 people', () => {
  const marks = Array.from({ length: 5000 }, (_, at) => `Pupil ${at % 50},p${at % 50}@s.test,Task ${at}`);
  expect(read(['Full Name,Email Address,Assignments', ...marks].join('\n')).lines).toHaveLength(50);
});

test('a skipped row says why', () => {
  const { skipped } = read('Name,Role,enabledUser\nAwa,student,false\nMa,parent,true\nAverage,,');
  expect(skipped).toEqual([
    {
      row: 2,
      name: 'Awa',
      reason: 'This person has left or is not active: the column “enabledUser” says “false”.',
    },
    { row: 3, name: 'Ma', reason: 'This person is neither a learner nor a teacher, but “parent”.' },
    { row: 4, name: 'Average', reason: 'This row is not a person.' },
  ]);
});

test.each([
  ['Awa,Diallo,Student\nBo,Li,Student', 'which column'],
  ['Etunimi,Sukunimi,Yksikkö\nAwa,Diallo,/Students', 'which column'],
  ['sourcedId,status,name,type\n1,active,Hill School,school', 'not people'],
  ['School_id,Section_id,Teacher_id,Name\n1,2,3,Maths', 'not people'],
  ['classSourcedId,userSourcedId,role\nc,u,student', 'not people'],
])('%j makes no account', (file, cause) => expect(() => read(file)).toThrow(cause));

describe('correcting the mapping', () => {
  const unknown = 'Etunimi,Sukunimi,Tunnus\nAwa,Diallo,awa';
  const known = 'Name,First name,Last name,Email,Password,Status\nAwa D.,Awa,Diallo,awa@s.test,1234,Left';

  test('a list whose columns are unclear can still show them', () => {
    expect(read(unknown, { allowUnclear: true, headingRow: 1 })).toMatchObject({
      lines: [],
      layout: {
        headingRow: 1,
        topRows: [1, 2],
        columns: [{ number: 1, heading: 'Etunimi', example: 'Awa' }, {}, {}],
      },
    });
  });

  test.each<[string, RosterOptions, (string | number)[]]>([
    [unknown, { headingRow: 1, columns: { given: '1', family: '2', username: '3' } }, ['Awa Diallo|awa']],
    [unknown, { columns: { given: 'etunimi', family: 'Sukunimi' } }, ['Awa Diallo']],
    ['Nimi\nAwa', { headingRow: 1 }, ['Awa']],
    ['Nama\nAwa', { headingRow: 0 }, ['Nama', 'Awa']],
    [known, {}, [2]],
    [known, { columns: { status: 'none', password: 'none', username: 'Email' } }, ['Awa D.|awa@s.test']],
    [known, { columns: { status: 'none', given: '2' } }, ['Awa Diallo||1234']],
    [known, { columns: { status: 'none', name: '3' } }, ['Diallo||1234']],
  ])('case %#', (file, options, expected) => expect(outcome(file, options)).toEqual(expected));

  test('no password is shown as an example', () =>
    expect(JSON.stringify(read(known, { columns: { password: 'none' } }).layout)).not.toContain('1234'));

  test.each<[RosterOptions, string]>([
    [{ columns: { name: 'Nimi' } }, 'no column “Nimi”'],
    [{ columns: { name: '7' } }, 'no column “7”'],
    [{ columns: { name: '0' } }, 'no column “0”'],
    [{ headingRow: 5 }, 'Row 5 is empty'],
  ])('%j is refused', (options, cause) => expect(() => read(known, options)).toThrow(cause));
});
