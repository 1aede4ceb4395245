import { Body, Controller, Delete, Get, HttpCode, Param, Post } from '@nestjs/common';
import { IssuedToken, NewPersonalToken, PersonalToken } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { PersonalTokensService } from './personal-tokens.service';

@Controller('api/auth/tokens')
export class PersonalTokensController {
  constructor(private readonly tokens: PersonalTokensService) {}

  @Get()
  @Allow('user')
  @Returns(PersonalToken.array())
  list(@Caller() caller: Identity): Promise<PersonalToken[]> {
    return this.tokens.list(caller.id);
  }

  @Post()
  @Allow('user')
  @Returns(IssuedToken, 201)
  create(
    @Caller() caller: Identity,
    @Body({ schema: NewPersonalToken }) body: NewPersonalToken,
  ): Promise<IssuedToken> {
    return this.tokens.issue(caller, body);
  }

  @Delete(':id')
  @Allow('user')
  @HttpCode(204)
  revoke(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.tokens.revoke(caller.id, id);
  }
}
