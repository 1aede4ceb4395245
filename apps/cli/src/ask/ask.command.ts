import { Argument, type Command, Option } from 'commander';
import type { AskFlags } from './ask';
import type { McpFlags } from './mcp';
import type { AddFlags, StoreFlags } from './models';

const dataDirOption = (): Option => new Option('--data-dir <folder>', 'where models and engines are kept');
const models = (): Promise<typeof import('./models')> => import('./models');

export function addAskCommands(program: Command): void {
  program
    .command('ask')
    .description('answer a question from an archive, with the passages that the answer rests on')
    .argument('<source>', 'a ZIM file, a split archive or an http(s) URL')
    .argument('[question...]', 'without one, each line of input is a question and may follow up on the last')
    .option('--path <path>', 'keep to this article')
    .option('--passage <text>', 'ask about this text')
    .option(
      '--model <name>',
      'auto, quotations, an installed model, or a model of --openai-url (default: auto)',
    )
    .option(
      '--openai-url <url>',
      'an OpenAI-compatible server to answer; its key is read from POSTIL_OPENAI_KEY',
    )
    .option('--json', 'print one JSON object for each question')
    .addOption(dataDirOption())
    .action(async (source: string, words: string[], flags: AskFlags) =>
      (await import('./ask')).ask(source, words, flags),
    );

  program
    .command('mcp')
    .description(
      'serve archives to a language model over the Model Context Protocol, on standard input and output',
    )
    .argument('[archives...]', "ZIM files, or folders of them (default: the data folder's library)")
    .addOption(
      new Option('--mode <mode>', 'one tool that takes plain words, or a tool for each job')
        .choices(['simple', 'advanced'])
        .default('simple'),
    )
    .option('--data-dir <folder>', 'where the library is kept')
    .action(async (places: string[], flags: McpFlags) => (await import('./mcp')).mcp(places, flags));

  const group = program
    .command('models')
    .description('choose and install the models that answer and transcribe');
  group
    .command('list', { isDefault: true })
    .description('measure this machine, and show which models it can run')
    .option('--json', 'print one JSON object')
    .addOption(dataDirOption())
    .action(async (flags: StoreFlags) => (await models()).list(flags));
  group
    .command('add')
    .description('install a model; run it again to resume')
    .argument(
      '[source]',
      "a model's name, a file or an http(s) URL (default: the largest that this machine can run)",
    )
    .option('--mirror <url>', 'take it from this Postil server, not from its publisher')
    .option('--budget <size>', 'refuse a larger model')
    .option('--sha256 <hash>', 'the checksum that the file must have')
    .addOption(dataDirOption())
    .action(async (source: string | undefined, flags: AddFlags) => (await models()).add(source, flags));
  group
    .command('remove')
    .description('delete an installed model')
    .argument('<name>')
    .addOption(dataDirOption())
    .action(async (name: string, flags: StoreFlags) => (await models()).remove(name, flags));
  group
    .command('engine')
    .description('install the prebuilt engine for chat and embedding models (llama) or for speech (whisper)')
    .addArgument(new Argument('<name>').choices(['llama', 'whisper']))
    .addOption(dataDirOption())
    .action(async (name: 'llama' | 'whisper', flags: StoreFlags) => (await models()).addEngine(name, flags));
}
